import { writeFileSync } from 'node:fs';
import { packageFile } from '../schemas/package-file.ts';
import { referencePage } from './reference-page.ts';

writeFileSync(packageFile('docs/reference.md'), await referencePage());

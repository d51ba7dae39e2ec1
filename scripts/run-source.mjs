// `node --import` this file to run the TypeScript source as it stands. Tests and the threads that they start do so.
import { register } from 'node:module';

register('./source-hooks.mjs', import.meta.url);

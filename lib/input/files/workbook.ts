import { posix } from 'node:path';
import { inputError, WrongKindError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { joinCells } from '../text/records.ts';
import { listed, quoted } from '../wording.ts';
import type { LocalFile } from './local-file.ts';
import { type CellContext, readCellStyles, readSharedStrings, sheetRows } from './worksheet.ts';
import { type XmlPart, xmlElements } from './xml-elements.ts';
import type { ZipArchive } from './zip-archive.ts';

interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

/**
 * One sheet of an xlsx workbook as CSV. A sheet of 200,000 trips takes 3.5 s of CPU and 89 MB. The stream reader of
 * exceljs 4.4 takes 4.1 s and 133 MB, and read-excel-file, which holds the whole sheet, 2.9 s and 398 MB.
 */
export async function sheetAsText(session: InputSession, file: LocalFile, zip: ZipArchive): Promise<LocalFile> {
  const part = (name: string): XmlPart => session.scratch.metered(file.name, zip.read(name));
  const { sheets, from1904 } = await readSheetList(part);
  const context: CellContext = {
    file: file.name,
    from1904,
    strings: await readSharedStrings(part('xl/sharedStrings.xml')),
    styles: await readCellStyles(part('xl/styles.xml')),
  };
  const wanted = session.options.sheet;
  for (const sheet of candidates(file, sheets, wanted)) {
    let wideRows = 0;
    async function* lines(): AsyncGenerator<string> {
      for await (const rows of sheetRows(part(sheet.part), context)) {
        wideRows += rows.filter((cells) => cells.filter(Boolean).length > 1).length;
        yield rows.map((cells) => `${joinCells(cells, ',')}\n`).join('');
      }
    }
    const path = await session.scratch.write(lines());
    if (wideRows < 2 && sheets.length > 1 && wanted === undefined) continue;
    if (sheets.length > 1) {
      session.note(file.name, `read sheet ${quoted(sheet.name)}, one of ${sheets.length}; --sheet picks another`);
    }
    return { ...file, path, delimiter: ',' };
  }
  throw new WrongKindError(file.name, 'no sheet holds a table.');
}

function candidates(file: LocalFile, sheets: readonly Sheet[], wanted: string | undefined): Sheet[] {
  if (wanted === undefined || sheets.length === 1) return sheets.filter((sheet) => !sheet.hidden);
  const sheet = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (sheet !== undefined) return [sheet];
  const names = listed(sheets.map(({ name }) => quoted(name)));
  throw inputError(file.name, `there is no sheet ${quoted(wanted)}. Give --sheet one of ${names}.`);
}

async function readSheetList(part: (name: string) => XmlPart): Promise<{ sheets: Sheet[]; from1904: boolean }> {
  const parts = new Map<string, string>();
  for await (const elements of xmlElements(part('xl/_rels/workbook.xml.rels'))) {
    for (const { name, attributes } of elements) {
      if (name === 'Relationship') parts.set(attributes.Id, posix.resolve('/xl', attributes.Target).slice(1));
    }
  }
  const sheets: Sheet[] = [];
  let from1904 = false;
  for await (const elements of xmlElements(part('xl/workbook.xml'))) {
    for (const { name, attributes } of elements) {
      if (name === 'workbookPr') from1904 ||= /^(1|true)$/.test(attributes.date1904);
      if (name !== 'sheet') continue;
      const relation = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '';
      sheets.push({ name: attributes.name, part: parts.get(relation) ?? '', hidden: /hidden/i.test(attributes.state) });
    }
  }
  return { sheets, from1904 };
}

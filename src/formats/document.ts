import { Lexer, Parser, parseDocument as parseYamlDocument } from 'yaml';
import { messageOf } from '../errors.js';
import { isRecord, looksLikeJson, parseJson, tooDeep } from './json.js';
import { LIMITS, megabytes } from './limits.js';
import { atLine, lineAt, refusal, shown } from './refusal.js';

/** Of the settings, fleet and instance files. */
export const FILE_VERSION = 1;

/** The YAML library recurses, so depth is measured first, on its parser's own stack. */
function checkYamlNesting(text: string, fileName: string): void {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    // The stack also holds the document and the scalar in hand.
    if (parser.stack.length > LIMITS.nesting + 2) throw tooDeep(atLine(fileName, lineAt(text, parser.offset)));
  }
}

function parseYaml(text: string, fileName: string): unknown {
  if (text.length > LIMITS.yamlBytes) {
    throw refusal(
      'file-too-large',
      fileName,
      `larger than the limit of ${megabytes(LIMITS.yamlBytes)} for YAML; use JSON`,
    );
  }
  checkYamlNesting(text, fileName);
  const document = parseYamlDocument(text, { prettyErrors: false, logLevel: 'error', merge: true });
  const [problem] = document.errors;
  if (problem) {
    const place = atLine(fileName, lineAt(text, problem.pos[0]));
    if (problem.code === 'DUPLICATE_KEY') {
      const key = /[^:\n]*/.exec(text.slice(problem.pos[0]))![0].replace(/["']/g, '').trim();
      throw refusal('file-malformed', place, `${shown(key)} is given twice; remove one`);
    }
    const cause = problem.code === 'MULTIPLE_DOCS' ? 'a second document starts' : problem.message;
    throw refusal('file-malformed', place, `not valid YAML (${cause}); correct it there`);
  }
  try {
    return document.toJS({ maxAliasCount: 1000 });
  } catch (error) {
    throw refusal('file-malformed', fileName, `not valid YAML (${messageOf(error)}); write the values out`);
  }
}

/** Whether a file that may also be a table is JSON or YAML. */
export function isDocument(text: string, fileName: string): boolean {
  if (/\.(?:json|ya?ml)$/i.test(fileName)) return true;
  return /^\s*(?:\{|\[\s*[{\]])/.test(text) || /^drones:[ \t]*(?:\[.*)?$/m.test(text);
}

/** Reads JSON or YAML, and refuses a version that is newer than this code. */
export function parseDocument(text: string, fileName: string): unknown {
  const isJson = /\.json$/i.test(fileName) || (looksLikeJson(text) && !/\.ya?ml$/i.test(fileName));
  // YAML that was copied from a web page is spaced with no-break spaces.
  const value = isJson ? parseJson(text, fileName) : parseYaml(text.replaceAll('\u00a0', ' '), fileName);
  if (isRecord(value) && Number(value.version) > FILE_VERSION) {
    const cause = `this file has version ${shown(value.version)}, and this Hoverline reads only ${FILE_VERSION}`;
    throw refusal('file-too-new', fileName, `${cause}; upgrade Hoverline`);
  }
  return value;
}

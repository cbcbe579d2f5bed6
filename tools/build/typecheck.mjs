// Usage: node tools/build/typecheck.mjs FOLDER
// Type-checks those of the files of tsconfig.json that lie in one folder. `tsc` takes a config or files, not both.
import path from 'node:path';
import ts from 'typescript';
import { root } from './workspace.mjs';

const folder = path.resolve(process.argv[2]) + path.sep;
const { config } = ts.readConfigFile(path.join(root, 'tsconfig.json'), ts.sys.readFile);
const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const files = fileNames.filter((file) => path.resolve(file).startsWith(folder));
const program = ts.createProgram(files, options);
const diagnostics = files
  .map((file) => program.getSourceFile(file))
  .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]);

process.stderr.write(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
if (files.length === 0) console.error(`tsconfig.json includes no file of ${process.argv[2]}`);
process.exitCode = diagnostics.length > 0 || files.length === 0 ? 1 : 0;

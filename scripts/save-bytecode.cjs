// node save-bytecode.cjs LAUNCHER ARGUMENT...
// Runs a program, and adds the functions that the run compiled to its saved bytecode.
const { writeFileSync } = require('node:fs');

process.argv.splice(1, 1);
const { script, cache } = require(process.argv[1]);
process.on('exit', () => writeFileSync(cache, script.createCachedData()));

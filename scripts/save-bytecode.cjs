// node save-bytecode.cjs LAUNCHER ARGUMENT...
// Runs a program, and adds the functions that the run compiled to its saved bytecode.
const { writeFileSync } = require('node:fs');

process.argv.splice(1, 1);
const chunks = require(process.argv[1]);
process.on('exit', () => {
  for (const { script, cache } of chunks.values()) writeFileSync(cache, script.createCachedData());
});

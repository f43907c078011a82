#!/usr/bin/env node
// Each program in dist/bin is a copy of this file. It runs the bundle of the same name with the
// bytecode that the build saved, since compiling a bundle takes longer than most commands do.
const { existsSync, readFileSync } = require('node:fs');
const { basename, join } = require('node:path');
const { Script } = require('node:vm');

const stem = join(__dirname, '../programs', basename(__filename, '.cjs'));
const filename = `${stem}.js`;
// Bytecode suits one build of Node. Any other compiles the bundle itself.
const cache = `${stem}.${process.version}-${process.platform}-${process.arch}.cache`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename).toString(), { filename, cachedData });

module.exports = { script, cache };
script.runInThisContext()(require, filename);

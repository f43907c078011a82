#!/usr/bin/env node
// Each program in dist/bin is a copy of this file. It runs the program's chunks, with the bytecode
// that the build saved for them: compiling takes longer than most commands do.
const { closeSync, existsSync, openSync, readSync } = require('node:fs');
const { basename } = require('node:path');
const { Script } = require('node:vm');

const folder = `${__dirname}/../programs/${basename(__filename, '.cjs')}`;
// Bytecode suits one build of Node. Any other compiles the chunks itself.
const build = `${process.version}-${process.platform}-${process.arch}`;
const chunks = new Map();
let buffer = Buffer.allocUnsafe(2 ** 20);

/** Every file goes through the one buffer, since memory is slow the first time that it is used. */
function read(path, before = '', after = '') {
  const fd = openSync(path, 'r');
  let filled = buffer.write(before);
  for (let count; (count = readSync(fd, buffer, filled, buffer.length - filled)) > 0;) {
    filled += count;
    if (filled + after.length >= buffer.length) buffer = Buffer.concat([buffer], 2 * buffer.length);
  }
  closeSync(fd);
  return buffer.subarray(0, filled + buffer.write(after, filled));
}

function load(name) {
  if (chunks.has(name)) return chunks.get(name).exports;
  const filename = `${folder}/${name}`;
  const source = read(
    filename,
    '(function (exports, require, module, __filename) {',
    '\n})',
  ).toString();
  const cache = `${filename}.${build}.cache`;
  const cachedData = existsSync(cache) ? read(cache) : undefined;
  const script = new Script(source, { filename, cachedData });
  const chunk = { script, cache, exports: {} };
  chunks.set(name, chunk);
  script.runInThisContext()(chunk.exports, link, chunk, filename);
  return chunk.exports;
}

function link(id) {
  return id.startsWith('./') ? load(id.slice(2)) : require(id);
}

module.exports = chunks;
load('main.cjs');

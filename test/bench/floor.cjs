// The least that Node can do to build an image: copy every file of a folder into one file.
const { closeSync, lstatSync, openSync, readSync, readdirSync, writeSync } = require('node:fs');

const [folder, target] = process.argv.slice(2);
const output = openSync(target, 'w');
const buffer = Buffer.allocUnsafe(2 ** 20);

function copy(path) {
  const stats = lstatSync(path);
  if (stats.isDirectory()) return readdirSync(path).forEach((name) => copy(`${path}/${name}`));
  const input = openSync(path, 'r');
  for (let left = stats.size; left > 0;)
    left -= writeSync(output, buffer, 0, readSync(input, buffer));
  closeSync(input);
}

copy(folder);

// `npm run fuzz -- CASES [FIRST_SEED] [NAME]`: that many damaged images, spread over the geometries.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GEOMETRIES } from './support/formats.js';
import { Fuzzer } from './support/fuzz.js';

const SLOW_MS = 5000;

const [cases = '10000', first = '0', name = ''] = process.argv.slice(2);
const geometries = GEOMETRIES.filter((geometry) => geometry.name.includes(name));
const folder = mkdtempSync(join(tmpdir(), 'fs-toolkit-'));
for (const geometry of geometries) {
  const fuzzer = new Fuzzer(geometry, join(folder, 'out'));
  const counts = { sound: 0, left: 0, refused: 0, failed: 0 };
  const began = performance.now();
  for (let index = 0; index < Number(cases) / geometries.length; index++) {
    const [seed, start] = [Number(first) + index, performance.now()];
    const { outcome, story, detail } = fuzzer.run(seed);
    const isSlow = performance.now() - start > SLOW_MS;
    counts[outcome]++;
    if (isSlow || outcome === 'failed') process.exitCode = 1;
    if (isSlow || (detail && !story.startsWith('cut')) || outcome === 'failed') {
      console.log(
        `${isSlow ? 'slow' : outcome}: ${geometry.name}, seed ${seed} (${story}): ${detail}`,
      );
    }
  }
  console.log(
    `${geometry.name}: ${JSON.stringify(counts)} in ${Math.round((performance.now() - began) / 1000)} s`,
  );
}
rmSync(folder, { recursive: true });
console.log(`peak memory ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);

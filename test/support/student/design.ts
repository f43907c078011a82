/* The odds of each choice and of each bug follow a survey of 42 real designs. */

function weighted(random, odds) {
  let ticket = random.below(odds.reduce((total, [weight]) => total + weight, 0));
  return odds.find(([weight]) => (ticket -= weight) < 0)[1];
}

export function drawDesign(random) {
  const { pick, chance } = random;
  const of = (...odds) => weighted(random, odds);
  const mapping = of(
    [15, 'contiguous'],
    [14, 'fat'],
    [5, 'extents'],
    [2, 'table'],
    [2, 'pointers'],
    [2, 'linked'],
  );
  const blockSize = of([10, 512], [1, 1024], [1, 4096]);
  const empty = of(
    [19, 'name'],
    [7, 'flag'],
    [3, 'bit'],
    [5, 'type'],
    [4, 'location'],
    [2, 'filler'],
    [2, 'gapless'],
  );
  const isHashed = empty !== 'gapless' && chance(0.06);
  return {
    mapping,
    blockSize,
    blockCount: Math.floor(pick([10_000_000, 10_000_000, 2_500_000]) / blockSize),
    free:
      mapping === 'fat'
        ? of([8, 'chain'], [4, 'zero'], [1, 'minus'], [1, 'flag'], [1, 'bitmap'])
        : of([22, 'bitmap'], [3, 'extents'], [2, 'bytemap']),
    bits: { flip: of([15, 0], [6, 7], [1, 31]), used: of([19, 1], [3, 0]) },
    marks: pick([
      [0, 1],
      [79, 88],
      [1, 0],
    ]),
    fatSize: of([12, 4], [1, 2], [1, 8]),
    end: of([5, -1], [4, -2], [2, -3], [1, 0xfff8]),
    link: pick(['first', 'last', 'digits']),
    empty,
    emptyType: pick([-1, 97, 69, 2]),
    emptyLocation: pick([-2, -1, 0]),
    filler: pick(['-1', ' ', 'empty']),
    inUse: pick([1, 1, 0]),
    kinds: of([28, [1, 0]], [5, [0, 1]], [3, [100, 102]], [2, [68, 70]], [1, [84, 70]]),
    length:
      empty === 'gapless'
        ? 'bytes'
        : of([18, 'bytes'], [4, 'constant'], [1, 'blocks'], [1, 'entries']),
    slots: pick([10, 16, 20, 32, 50, 50, 50, 64, 100]),
    fillsBlocks: chance(0.6),
    header: chance(0.1) && empty !== 'gapless' ? pick([24, 48, 280]) : 0,
    isHashed,
    isPacked: chance(0.08),
    hasCount: chance(0.3),
    listLength: pick([3, 4, 8, 16]),
    listEnd: pick([0, -1]),
    wide: pick([4, 4, 8]),
    reserve: pick([0, 0, 1, 1, 5]),
    spare: chance(0.4) ? 1 : 0,
    keepsDeleted: chance(0.7),
    isDirty: chance(0.4),
    hasCounter: chance(0.5),
    hasTouch: chance(0.6),
    parentCopyIsZero: chance(0.1),
  };
}

export function drawBugs(random, design) {
  const odds = {
    leakDirectory: 0.3,
    leakFile: 0.15,
    staleCounter: design.hasCounter ? 0.7 : 0,
    staleMap: ['bitmap', 'bytemap'].includes(design.free) ? 0.12 : 0,
    pastEnd: ['chain', 'extents'].includes(design.free) ? 0.4 : 0,
    freeTooMany: 0.1,
    sizeLost: design.mapping === 'contiguous' ? 0 : 0.08,
    scrambled: 0.25,
    secondDot: design.isHashed ? 0 : 0.04,
    neverWritten: 0.06,
    sizesNeverSaved: design.mapping === 'contiguous' && !design.hasCount ? 0 : 0.06,
    sizesTooLarge: design.mapping === 'linked' ? 0 : 0.1,
    straightThrough: ['fat', 'extents', 'pointers', 'table'].includes(design.mapping) ? 0.2 : 0,
    neverGrows: design.mapping === 'contiguous' && !design.hasCount ? 0.2 : 0,
    noEndMark: design.free === 'chain' ? 0.15 : 0,
  };
  return Object.fromEntries(Object.entries(odds).map(([bug, odd]) => [bug, random.chance(odd)]));
}

// Preloaded into a program. FAULT, a signal or ENOSPC, strikes in the middle of one write to a file:
// number FAULT_STEP, or with `applying` the first write after a journal is sealed.
const fs = require('node:fs');

const { FAULT, FAULT_STEP } = process.env;
const { writeSync } = fs;
let step = 0;
let isSealed = false;

fs.writeSync = (fd, bytes, start, length, position) => {
  const isDue = fd > 2 && (FAULT_STEP === 'applying' ? isSealed : step++ === Number(FAULT_STEP));
  isSealed = Buffer.from(bytes.subarray(0, 8)).toString() === 'FSTKJRNL';
  if (!isDue) return writeSync(fd, bytes, start, length, position);
  writeSync(fd, bytes, start, Math.ceil(length / 2), position);
  if (FAULT === 'ENOSPC') throw Object.assign(new Error(), { code: FAULT, syscall: 'write' });
  process.kill(process.pid, FAULT);
  for (;;); // The signal takes a moment to arrive.
};

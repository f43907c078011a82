/** All that the page does with a script: it lights up a field and its bytes together. */
export const SCRIPT = `
const keysOf = (element) => element.dataset.field.split(' ');
function partners(target) {
  const source = target.closest('[data-field]');
  if (!source) return [];
  const keys = keysOf(source);
  return [...source.closest('.region').querySelectorAll('[data-field]')].filter((element) =>
    keysOf(element).some((key) => keys.includes(key)),
  );
}
let lit = [];
function light({ target }) {
  for (const element of lit) element.classList.remove('lit');
  lit = partners(target);
  for (const element of lit) element.classList.add('lit');
}
document.addEventListener('pointerover', light);
document.addEventListener('focusin', light);
document.addEventListener('click', ({ target }) => {
  if (!target.closest('pre') || !getSelection().isCollapsed) return;
  partners(target).find((element) => element.matches('tr'))?.focus();
});
`;

// Conveniences only: every form works without them, and the server checks everything again.

// Say that files are too large before they are sent.
function tooLarge({ files, dataset: { limitMb, totalMb } }) {
  const large = [...files].find(({ size }) => size > limitMb * 2 ** 20);
  if (large) return `${large.name} is too large. The limit is ${limitMb} MB a file.`;
  const total = [...files].reduce((sum, { size }) => sum + size, 0);
  if (total > totalMb * 2 ** 20) return `These files come to more than ${totalMb} MB. Send some of them afterwards.`;
}
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.limitMb) return;
  target.parentNode.querySelector("[role=alert]")?.remove();
  const textContent = tooLarge(target);
  if (!textContent) return;
  target.before(Object.assign(document.createElement("p"), { className: "govuk-error-message", role: "alert", textContent }));
  target.value = "";
});

// <div data-when="verdict=counter,investigate"> shows only while that choice is shown and made.
// A part with an error stays in view until its choice is changed. See tprflow/web/conditions.py.
const changedChoices = new Set();
function reveal({ target } = {}) {
  if (target?.name) changedChoices.add(target.name);
  const controls = {};
  for (const one of document.querySelectorAll("input, select")) (controls[one.name] ??= []).push(one);
  for (const part of document.querySelectorAll("[data-when]")) {
    const [name, values] = part.dataset.when.split("=");
    const isChosen = (one) => (one.checked ?? true) && values.split(",").includes(one.value) && !one.closest("[data-when][hidden]");
    const hasError = !changedChoices.has(name) && part.querySelector(".govuk-error-message");
    part.hidden = !hasError && !controls[name]?.some(isChosen);
  }
}
document.addEventListener("change", reveal);
window.addEventListener("pageshow", reveal);
reveal();

// Tell the server which fields were out of sight, so that it leaves them out without asking.
document.addEventListener("formdata", ({ target, formData }) => {
  const hidden = target.querySelectorAll("[data-when][hidden] :is(input, select, textarea)");
  const names = new Set([...hidden].map(({ name }) => name.replace(/-kept$/, "")));
  if (names.size) formData.append("left_out", [...names].join(" "));
});

// Follow background work in place: reloading would move a screen reader back to the top each time.
// When the work ends, show the result, unless the person has started to use the page.
let isInUse = false;
for (const type of ["keydown", "pointerdown"]) document.addEventListener(type, () => (isInUse = true));

async function followWork() {
  const shown = [...document.querySelectorAll("[data-reload]")];
  if (!shown.length) return;
  await new Promise((resolve) => setTimeout(resolve, 2000));
  const reply = await fetch(location.href).catch(() => null);
  if (!reply?.ok) return followWork();
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const latest = page.querySelectorAll("[data-reload]");
  if (latest.length === shown.length) {
    shown.forEach((part, at) => {
      const [old, fresh] = [part, latest[at]].map((one) => one.querySelector("[data-progress]"));
      if (old && !old.isEqualNode(fresh)) old.replaceWith(fresh);
    });
    return followWork();
  }
  if (!isInUse) return location.reload();
  for (const part of shown) part.replaceChildren(Object.assign(document.createElement("a"), { href: "", textContent: "The work has moved on. Check again" }));
}
followWork();

// <button data-tick-all="name"> ticks every box of that name.
for (const part of document.querySelectorAll("[data-with-script]")) part.hidden = false;
document.addEventListener("click", ({ target }) => {
  const name = target.dataset?.tickAll;
  if (name) for (const box of target.form.querySelectorAll(`[name="${name}"]`)) box.checked = true;
});

// Conveniences only: every form works without them, and the server checks everything again.

// Say that a file is too large before it is sent.
document.addEventListener("change", ({ target }) => {
  const limit = Number(target.dataset.limitMb);
  if (!limit) return;
  target.parentNode.querySelector(".too-large")?.remove();
  const large = [...target.files].find((file) => file.size > limit * 2 ** 20);
  if (!large) return;
  const message = document.createElement("p");
  message.className = "govuk-error-message too-large";
  message.setAttribute("role", "alert");
  message.textContent = `${large.name} is too large. The limit is ${limit} MB a file.`;
  target.before(message);
  target.value = "";
});

// <div data-when="verdict=counter,investigate"> shows only while that choice is made.
function reveal() {
  for (const part of document.querySelectorAll("[data-when]")) {
    const [name, values] = part.dataset.when.split("=");
    const chosen = part.closest("form").elements[name]?.value;
    part.hidden = !values.split(",").includes(chosen) && !part.querySelector(".govuk-error-message");
  }
}
document.addEventListener("change", reveal);
window.addEventListener("pageshow", reveal);
reveal();

// Follow background work, unless the person has started to use the page.
if (document.querySelector("[data-reload]")) {
  const timer = setTimeout(() => location.reload(), 2500);
  document.addEventListener("focusin", () => clearTimeout(timer));
}

// <button data-tick-all="name"> ticks every box of that name.
for (const part of document.querySelectorAll("[data-with-script]")) part.hidden = false;
document.addEventListener("click", ({ target }) => {
  const name = target.dataset?.tickAll;
  if (name) for (const box of target.form.querySelectorAll(`[name="${name}"]`)) box.checked = true;
});

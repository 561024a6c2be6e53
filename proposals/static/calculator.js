// Shows the server's result as someone types. Without it, the form's button does the same.

for (const sheet of document.querySelectorAll(".worksheet")) {
  const result = sheet.querySelector(".worksheet__result");
  const status = sheet.querySelector(":scope > [role=status]");
  let timer, request;

  async function refresh() {
    request?.abort();
    request = new AbortController();
    const body = new URLSearchParams();
    const token = sheet.closest("form").elements.csrfmiddlewaretoken;
    for (const field of [token, ...sheet.querySelectorAll("input, select")]) {
      if (field.closest("[data-when][hidden]")) continue;
      if (field.type !== "radio" || field.checked) body.append(field.name, field.value);
    }
    try {
      const options = { method: "POST", body, signal: request.signal, redirect: "error" };
      const response = await fetch(sheet.dataset.result, options);
      if (!response.ok) throw new Error(response.statusText);
      result.innerHTML = await response.text();
      status.textContent = result.querySelector("[data-headline]").textContent;
    } catch (error) {
      if (error.name === "AbortError") return;
      // An old result beside new inputs would mislead.
      status.textContent = result.textContent = "The result could not be updated. Send the form to see it.";
    }
  }

  sheet.addEventListener("input", ({ target }) => {
    const row = target.closest("table.cells tbody tr:last-child");
    if (row) row.after(emptyRowAfter(row));
    clearTimeout(timer);
    timer = setTimeout(refresh, 250);
  });
}

function emptyRowAfter(row) {
  const copy = row.cloneNode(true);
  for (const field of copy.querySelectorAll("input, select")) {
    for (const name of ["name", "id", "aria-label"]) {
      field.setAttribute(name, field.getAttribute(name).replace(/\d+$/, (n) => Number(n) + 1));
    }
    field.value = "";
  }
  return copy;
}

// Offers places and timing loads as they are typed. The server resolves whatever is sent.
let waiting;

function suggest(target) {
  if (!target?.dataset.suggest) return;
  clearTimeout(waiting);
  waiting = setTimeout(async () => {
    const typed = target.value;
    const address = `${target.dataset.suggest}?${new URLSearchParams({ q: typed })}`;
    const found = await fetch(address).then((reply) => reply.json()).catch(() => null);
    if (!found || target.value !== typed) return;
    target.list.replaceChildren(...found.suggestions.map((text) => new Option("", text)));
  }, 150);
}

document.addEventListener("input", ({ target }) => suggest(target));
suggest(document.activeElement); // typing may have begun before this arrived

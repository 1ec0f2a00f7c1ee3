// Every page works without this script. It adds copying and filtering as one types.

for (const button of document.querySelectorAll("[data-copy]")) {
  const label = button.querySelector("span");
  const code = button.closest("figure").querySelector("code");
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      label.textContent = "Copied";
    } catch {
      // Browsers keep the clipboard from pages served over plain HTTP.
      getSelection().selectAllChildren(code);
      label.textContent = "Selected";
    }
    setTimeout(() => {
      label.textContent = "Copy";
    }, 2000);
  });
}

const filter = document.querySelector("[data-filter]");
filter?.addEventListener("input", () => {
  const words = filter.value.toLowerCase().split(/\s+/);
  let total = 0;
  for (const group of document.querySelectorAll("[data-group]")) {
    let shown = 0;
    for (const entry of group.querySelectorAll(".entry")) {
      const searched = [...entry.querySelectorAll("h3, .prose")];
      const text = searched.map((part) => part.textContent.toLowerCase()).join(" ");
      entry.hidden = !words.every((word) => text.includes(word));
      if (!entry.hidden) shown++;
    }
    group.hidden = shown === 0;
    group.querySelector(".count").textContent = shown;
    total += shown;
  }
  document.querySelector("[data-matches]").textContent = filter.value && `Matches: ${total}`;
});

// On a phone the current tab may lie beyond the edge of the screen.
const tab = document.querySelector(".tabs [aria-current]");
if (tab) tab.parentElement.scrollLeft = tab.offsetLeft - innerWidth / 3;

document.addEventListener("keydown", (event) => {
  const menu = document.querySelector(".menu[open]");
  if (event.key === "Escape" && menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

document.addEventListener("click", (event) => {
  const menu = document.querySelector(".menu[open]");
  if (menu && !menu.contains(event.target)) menu.open = false;
});

// Sorting and filtering. The page is complete without them.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const text = document.querySelector("#filter-text");
const tag = document.querySelector("#filter-tag");

function refresh() {
  const wanted = text ? text.value.trim().toLowerCase() : "";
  const tagged = tag ? tag.value : "";
  for (const item of all("[data-name]")) {
    const hasTag = !tagged || item.dataset.tags.split(" ").includes(tagged);
    item.hidden = !(hasTag && item.dataset.name.toLowerCase().includes(wanted));
  }
  // A total is true only of all its rows, and a group's only while they stand under it.
  for (const row of all("tr.total")) row.hidden = Boolean(wanted || tagged);
  for (const row of all("tr.group")) {
    row.hidden = Boolean(wanted || tagged || row.closest("table").querySelector("[aria-sort]"));
  }
}

for (const table of all("table.sortable")) {
  const original = [...table.tBodies[0].rows];
  all("thead th", table).forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    const numeric = heading.classList.contains("n");
    const orders = numeric ? ["descending", "ascending", null] : ["ascending", "descending", null];
    button.addEventListener("click", () => {
      const order = orders[(orders.indexOf(heading.getAttribute("aria-sort")) + 1) % 3];
      all("[aria-sort]", table).forEach((other) => other.removeAttribute("aria-sort"));
      const rows = [...original];
      if (order) {
        heading.setAttribute("aria-sort", order);
        const key = (row) => row.cells[column].dataset.value ?? row.cells[column].textContent;
        const compare = (a, b) => (numeric ? parseFloat(a) - parseFloat(b) || 0 : a.localeCompare(b));
        rows.sort((a, b) => compare(key(a), key(b)) * (order === "ascending" ? 1 : -1));
      }
      table.tBodies[0].append(...rows);
      refresh();
    });
  });
}

function openTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

for (const controls of all(".controls")) {
  controls.hidden = false;
  controls.addEventListener("input", refresh);
}
addEventListener("hashchange", openTarget);
openTarget();

// The random user's hands and eyes in the page.

/** The fields and moves whose events were reported as of unknown outcome. */
const unknown = [];
addEventListener("live:error", (event) => {
  if (event.detail.code !== "unknown-outcome") return;
  event.preventDefault();
  unknown.push(event.target.dataset.field ?? (event.target.id || "move"));
});

// A row may move between aiming and clicking. A click that would hit something else is swallowed.
let aim = null;
for (const type of ["mousedown", "click"]) {
  const guard = (event) => {
    if (event.target !== aim?.element) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else if (type === "click") {
      aim.hit = event.target.search ?? "hit";
    }
  };
  addEventListener(type, guard, true);
}

let sortable;
window.Hooks = {
  Sortable: {
    mounted() {
      sortable = this;
    },
  },
};

window.user = {
  /** Where to click, or nothing if the page does not have it. */
  aim(selector) {
    aim = { element: $(selector), hit: "" };
    return aim.element ? pointAt(aim.element) : "";
  },

  /** Nothing if the click missed; for a link, its query. */
  hit: () => aim.hit,

  focus(selector, fromEnd) {
    const field = $(selector);
    field?.focus();
    if (fromEnd !== undefined) field?.setSelectionRange(field.value.length - fromEnd, field.value.length - fromEnd);
    return field !== null;
  },

  /** Does what a drag-and-drop library does: moves the row itself, and then tells the server. */
  drag(card, to) {
    const row = $(`[data-card="${card}"]`);
    if (!row) return false;
    sortable.el.insertBefore(row, [...sortable.el.children].filter((other) => other !== row)[to] ?? null);
    sortable.pushEvent("drop", { card, to }).catch((error) => {
      if (error.code !== "unknown-outcome") throw error;
    });
    return true;
  },

  look() {
    const fields = $$("[data-field]:is(input, select, textarea):not([type=radio]:not(:checked))");
    const stateOf = (field) => (field.type === "checkbox" && !field.checked ? "" : field.value);
    return JSON.stringify({
      cards: $$("[data-card]").map((row) => Number(row.dataset.card)),
      fields: Object.fromEntries(fields.map((field) => [field.dataset.field, stateOf(field)])),
      busy: $$("[class*=-loading]").length,
      unknown,
    });
  },

  forget: () => unknown.splice(0),
};

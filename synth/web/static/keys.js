// An element with aria-keyshortcuts is pressed, or given the focus, by that key. Plain keys wait while one is typing.
addEventListener(
  "keydown",
  (event) => {
    const held = [(event.ctrlKey || event.metaKey) && "Control", event.altKey && "Alt"].filter(Boolean);
    if (event.repeat || (!held.length && event.target.closest?.("input:not([type=range]), textarea, .q-field"))) return;
    const pressed = [...held, event.key].join("+").toLowerCase();
    const target = [...document.querySelectorAll("[aria-keyshortcuts]")].find(
      (element) => element.getAttribute("aria-keyshortcuts").toLowerCase() === pressed && element.offsetParent,
    );
    if (!target) return;
    event.preventDefault();
    event.stopPropagation();
    if (target.matches("input")) target.focus();
    else target.click();
  },
  { capture: true },
);

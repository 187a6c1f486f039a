// The first script of each page in the engine tests. WebDriver has no way to watch a console or a socket, so this does.

/** Kept in the origin's storage, so that what an earlier document of the test reported is not lost. */
function note(kind, text) {
  localStorage[kind] = `${localStorage[kind] ?? ""}${text}\n`;
}

addEventListener("error", (event) => note("errors", event.message));
addEventListener("unhandledrejection", (event) => note("errors", `Unhandled: ${event.reason}`));
addEventListener("securitypolicyviolation", (event) => note("errors", `Violated: ${event.violatedDirective}`));
console.error = (...parts) => note("errors", parts.join(" "));
console.warn = (...parts) => note("warnings", parts.join(" "));

window.resyncs = 0;
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  if (String(message).includes("$resync")) window.resyncs++;
  send.call(this, message);
};

window.$ = (selector) => document.querySelector(selector);
window.$$ = (selector) => [...document.querySelectorAll(selector)];

/** Where to click on an element, as "x,y". It is scrolled into view if need be. */
window.pointAt = (element) => {
  element.scrollIntoView({ block: "nearest" });
  const { x, y, width, height } = element.getClientRects()[0];
  return [x + width / 2, y + height / 2].map(Math.floor);
};

/** Resolves once the server has answered all that the page has sent so far. */
window.roundTrip = () =>
  new Promise((resolve) => {
    const ping = document.getElementById("ping");
    ping.addEventListener("live:done", (event) => resolve(event.stopPropagation()), { once: true });
    ping.dispatchEvent(new Event("focus"));
  });

// Moves cards by drag and by keyboard. The server draws the board again after each move.

const columns = () => [...document.querySelectorAll(".column")];
const cardsIn = (column) => [...column.querySelectorAll(".card")];

function announce(text) {
  const notice = document.getElementById("notice");
  notice.textContent = text;
  notice.getAnimations().forEach((animation) => animation.play());
}

let moves = Promise.resolve();
let waiting = 0;

// The card moves at once, and the requests go in order.
function move(card, column) {
  if (!column || !card.dataset.move || column.contains(card)) return;
  column.querySelector("h2").after(card);
  card.focus();
  waiting++;
  moves = moves.then(() => save(card, column.dataset)).catch(() => announce(`${card.id} may not have moved. Reload the page.`));
}

async function save(card, { status, name }) {
  const reply = await fetch(card.dataset.move, { method: "POST", headers: { Accept: "text/html" }, body: new URLSearchParams({ status }) })
    .then(async (reply) => ({ ok: reply.ok, page: new DOMParser().parseFromString(await reply.text(), "text/html") }))
    .finally(() => waiting--);
  const fresh = reply.page.querySelector(".board");
  if (fresh && waiting === 0) {
    const board = document.querySelector(".board");
    const focused = document.activeElement.id;
    board.replaceChildren(...fresh.children);
    document.getElementById(focused)?.focus();
  }
  announce(reply.ok ? `${card.id} moved to ${name}.` : reply.page.querySelector(".alert, .empty p").textContent);
}

document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
  if (!step || event.altKey || event.ctrlKey || event.metaKey || !event.target.matches("body, .board, .card") || !columns().length) return;
  event.preventDefault();
  const card = event.target.closest(".card");
  if (!card) return document.querySelector(".card")?.focus();
  const [across, down] = step;
  const column = card.closest(".column");
  if (event.shiftKey) return move(card, columns()[columns().indexOf(column) + across]);
  const filled = columns().filter((each) => cardsIn(each).length);
  const cards = cardsIn(filled[filled.indexOf(column) + across] ?? column);
  cards[Math.min(cardsIn(column).indexOf(card) + down, cards.length - 1)]?.focus();
});

let dragged = null;
const mark = (target) => columns().forEach((column) => column.classList.toggle("target", column === target));

document.addEventListener("dragstart", ({ target }) => { dragged = target.closest?.("[data-move]"); });
document.addEventListener("dragend", () => { dragged = null; mark(null); });
document.addEventListener("dragover", (event) => {
  const column = dragged && event.target.closest(".column");
  mark(column);
  if (column) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  if (!dragged) return;
  event.preventDefault();
  move(dragged, event.target.closest(".column"));
});

// Tables that sort and filter. Only the rows on show are in the page, so a long table costs nothing until it is read.
"use strict";

const FEWEST_ROWS_TO_FILTER = 13;
const MORE_ROWS = 500;
// On paper, a table is whole up to this length.
const MOST_ROWS_PRINTED = 200;
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

class DataTable {
  constructor(container, table, firstRows) {
    this.columns = table.columns;
    this.shadesPositive = table.shade_positive;
    this.firstRows = firstRows;
    this.rowLimit = firstRows;
    this.order = (this.columns[0]?.cells ?? []).map((_, row) => row);
    this.query = "";
    this.body = container.querySelector("tbody");
    this.headers = [...container.querySelectorAll("th")];
    this.status = element("span", { role: "status" });
    this.more = button("Show more", () => this.showUpTo(this.rowLimit + MORE_ROWS));

    if (this.order.length > 1) {
      this.headers.forEach((header, place) => {
        // A browser leaves out a button where it repeats the header on the next sheet of paper.
        const printed = element("span", { className: "printed" });
        printed.dataset.text = header.textContent;
        header.replaceChildren(button(header.textContent, () => this.sortBy(place)), printed);
      });
    }
    if (this.order.length >= FEWEST_ROWS_TO_FILTER) {
      const filter = element("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
      filter.title = "Type some text. To compare numbers, sort by their column and type, for example, <0.95";
      filter.oninput = () => this.filterBy(filter.value);
      container.prepend(element("div", { className: "tools" }, [filter]));
      container.append(element("div", { className: "table-end" }, [this.status, this.more]));
    }
    container.classList.toggle("wide", this.columns.length > 8);
    addEventListener("beforeprint", () => this.draw(Math.max(this.rowLimit, MOST_ROWS_PRINTED)));
    addEventListener("afterprint", () => this.draw(this.rowLimit));
    this.draw(this.rowLimit);
  }

  sortBy(place) {
    const column = this.columns[place];
    const sign = this.headers[place].ariaSort === "ascending" ? -1 : 1;
    this.headers.forEach((header) => header.removeAttribute("aria-sort"));
    this.headers[place].ariaSort = sign > 0 ? "ascending" : "descending";
    this.sorted = column;
    const cells = column.cells;
    const values = cells.map((cell) => (column.is_numeric ? numberIn(cell) : NaN));
    this.order.sort((first, second) => {
      if (cells[first] === "" || cells[second] === "") {
        return Number(cells[first] === "") - Number(cells[second] === "");
      }
      if (Number.isNaN(values[first]) !== Number.isNaN(values[second])) {
        return Number.isNaN(values[first]) ? sign : -sign; // words, such as "over 5 MW", follow the numbers
      }
      if (Number.isNaN(values[first])) {
        return sign * NATURAL_ORDER.compare(cells[first], cells[second]);
      }
      return sign * (values[first] - values[second]);
    });
    this.draw(this.rowLimit);
  }

  filterBy(text) {
    this.query = text.trim().toLowerCase();
    this.showUpTo(this.firstRows);
  }

  showUpTo(rowLimit) {
    this.rowLimit = rowLimit;
    this.draw(rowLimit);
  }

  matchingRows() {
    if (!this.query) {
      return this.order;
    }
    const comparison = /^([<>])\s*(-?[\d.,]+)$/.exec(this.query);
    if (comparison && this.sorted?.is_numeric) {
      const [, operator, limit] = comparison;
      const sign = operator === "<" ? -1 : 1;
      return this.order.filter((row) => sign * (numberIn(this.sorted.cells[row]) - numberIn(limit)) > 0);
    }
    // A number matches only from its start, or bus 61 would bring up every figure with those digits in it.
    const matches = (column, row) => {
      const cell = column.cells[row].toLowerCase();
      if (column.is_numeric && !Number.isNaN(numberIn(cell))) {
        return cell.replaceAll(",", "").startsWith(this.query.replaceAll(",", ""));
      }
      return cell.includes(this.query);
    };
    return this.order.filter((row) => this.columns.some((column) => matches(column, row)));
  }

  draw(rowLimit) {
    const matching = this.matchingRows();
    const rows = matching.slice(0, rowLimit).map((row) => {
      const cells = this.columns.map((column, place) => this.cell(column, place, row));
      return element("tr", {}, cells);
    });
    this.body.replaceChildren(...rows);
    this.more.hidden = rows.length === matching.length;
    const which = this.query ? `matching rows, of ${counted(this.order.length)}` : "rows";
    const part = this.more.hidden ? "" : `The first ${counted(rows.length)} of `;
    this.status.textContent = `${part}${counted(matching.length)} ${which}`;
  }

  cell(column, place, row) {
    const text = column.cells[row];
    const cell = element("td", { textContent: text });
    cell.classList.toggle("number", column.is_numeric);
    cell.classList.toggle("prose", text.length > 40);
    cell.classList.toggle("shaded", this.shadesPositive && place > 0 && numberIn(text) > 0);
    return cell;
  }
}

function numberIn(text) {
  return text === "" ? NaN : Number(text.replaceAll(",", ""));
}

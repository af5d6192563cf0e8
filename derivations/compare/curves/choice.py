"""Choose the columns to compare, or say what there is to choose from."""

from derivations.compare.curves import names
from derivations.compare.curves.columns import Column, is_even_sweep, rough_values

_MOST_LISTED = 30


class Chooser:
    """The columns of one file. Users pick them by name, or by number in the order listed."""

    def __init__(self, columns: list[Column]) -> None:
        self._columns = columns
        one_table = (
            len({(column.lines and column.lines[0], column.kind) for column in columns}) == 1
        )
        positions = [column.position for column in columns]
        by_position = one_table and None not in positions and len(set(positions)) == len(columns)
        numbers = positions if by_position else range(1, len(columns) + 1)
        self._numbers = dict(zip(columns, numbers, strict=True))

    def describe(self, column: Column) -> str:
        number = self._numbers[column]
        name = f" {column.name[:60]!r}" if column.name else ""
        if not name and column.position not in (number, None):
            name = f" (from line {column.lines[0]})" if column.lines else ""
        return f"{column.kind} {number}{name}"

    def values(self, metric: str, wanted: str | None, taken: list[Column]) -> Column:
        """The column that holds the metric; `taken` ones were named for another use."""
        found = self._columns if wanted is None else self._matching(wanted, "--column")
        if wanted is not None and len(found) == 1:
            return found[0]
        found = [column for column in found if column not in taken]
        found = [column for column in found if len(column.cells) > 1] or found
        free = [column for column in found if not self._is_axis(column)] or found
        lengths = {len(column.cells) for column in self._columns if names.is_snr(column.name)}
        free = [column for column in free if len(column.cells) in lengths] or free
        likely = [column for column in free if not names.is_other_quantity(column.name, metric)]
        return self._only(likely or free, f"the {metric}", "--column")

    def named(self, wanted: str, option: str) -> Column:
        found = self._matching(wanted, option)
        if option == "--snr-column":
            found = [column for column in found if self._is_axis(column)] or found
        return self._only(found, repr(wanted), option)

    def snr(self, values: Column) -> Column | None:
        """The column of SNRs that goes with the values, or None if the file has none."""
        others = [c for c in self._columns if c is not values and len(c.cells) == len(values.cells)]
        siblings = [column for column in others if column.dataset == values.dataset]
        named = [column for column in siblings if names.is_snr(column.name)]
        if not named and values.position is not None and siblings:
            return self._first_of_table(values, siblings)
        named = named or [c for c in others if not c.lines and names.is_snr(c.name)]
        named = [column for column in named if names.is_in_decibels(column.name)] or named
        return self._only(named, "the SNR", "--snr-column") if named else None

    def ports(self, values: Column) -> Column | None:
        """A column beside the values that gives each row's number of ports."""
        beside = (c for c in self._columns if c.dataset == values.dataset and c is not values)
        sized = (column for column in beside if len(column.cells) == len(values.cells))
        return next((column for column in sized if names.is_ports(column.name)), None)

    def listing(self, columns: list[Column] | None = None) -> str:
        columns = self._columns if columns is None else columns
        more = len(columns) - _MOST_LISTED
        listed = ", ".join(map(self.describe, columns[:_MOST_LISTED]))
        return f"{listed} and {more} more" if more > 0 else listed

    def _first_of_table(self, values: Column, siblings: list[Column]) -> Column | None:
        first, *rest = siblings
        if names.is_parameter(first.name):
            raise ValueError(
                f"{self.describe(first)} is not an SNR, and only curves against SNR are "
                f"compared; give --snr-column for one of {self.listing()}"
            )
        if self._columns.index(first) > self._columns.index(values):
            return None
        left = [c for c in rest if self._columns.index(c) < self._columns.index(values)]
        rivals = [column for column in left if _could_be_snr(column, values)]
        return self._only([first, *rivals], "the SNR", "--snr-column")

    def _is_axis(self, column: Column) -> bool:
        """Whether the column is named as an SNR, or leads a table in which none is."""
        if names.is_snr(column.name):
            return True
        if column.position is None or column.position > 2:
            return False
        table = [other for other in self._columns if other.dataset == column.dataset]
        return (
            len(table) > 1 and column is table[0] and not any(names.is_snr(c.name) for c in table)
        )

    def _matching(self, wanted: str, option: str) -> list[Column]:
        spaced = f" {' '.join(names.words(wanted))} "
        for matches in (
            lambda column: str(self._numbers[column]) == wanted,
            lambda column: column.name == wanted,
            lambda column: f" {' '.join(names.words(column.name))} " == spaced,
            lambda column: spaced in f" {' '.join(names.words(column.name))} ",
        ):
            if wanted.strip() and (found := list(filter(matches, self._columns))):
                return found
        raise ValueError(f"{option} {wanted!r} matches nothing; choose from {self.listing()}")

    def _only(self, found: list[Column], role: str, option: str) -> Column:
        if len(found) == 1:
            return found[0]
        raise ValueError(
            f"it is unclear which holds {role}: {self.listing(found or None)}; "
            f"give {option} with a name or number"
        )


def _could_be_snr(column: Column, values: Column) -> bool:
    """Whether a column just left of the values may be their own axis, as in x1, y1, x2, y2."""
    numbers = rough_values(column.cells)
    is_adjacent = column.position == (values.position or 0) - 1
    is_odd = (column.position or 0) % 2 == 1
    exceeds_probability = abs(numbers).max() > 1 >= abs(rough_values(values.cells)).max()
    return is_even_sweep(numbers) or (is_adjacent and is_odd and exceeds_probability)

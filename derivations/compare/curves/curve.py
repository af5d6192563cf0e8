"""Read one curve from a file, with the precision of each of its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np

from derivations.compare.curves import digits, limits, names, spelling
from derivations.compare.curves.arrays import read_arrays
from derivations.compare.curves.choice import Chooser
from derivations.compare.curves.columns import Column, array_columns
from derivations.compare.curves.tables import text_columns
from derivations.decoding import decode, read_bytes

DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Which of a file's numbers to read, and what the file itself cannot say."""

    metric: str
    ports: int | None = None
    column: str | None = None
    snr_column: str | None = None
    samples_column: str | None = None
    finds_samples: bool = False  # whether to look for that column if none is named
    snr_db: Sequence[float] = ()
    decimal: str | None = None


@dataclass(frozen=True, kw_only=True)
class Curve:
    snr_db: np.ndarray
    snr_rounding: np.ndarray
    values: np.ndarray
    rounding: np.ndarray
    samples: np.ndarray | None
    places: list[str]
    notes: list[str]  # what was read from where, and what was left out


def read_curve(path: str | Path, selection: Selection) -> Curve:
    """The selected curve; a ValueError names anything that is unreadable or ambiguous."""
    if selection.decimal not in (None, *DECIMAL_MARKS):
        raise ValueError(f"decimal must be 'point' or 'comma', not {selection.decimal!r}")
    mark = DECIMAL_MARKS.get(selection.decimal or "")
    content = read_bytes(path, limit_bytes=limits.FILE_BYTES)
    arrays = read_arrays(content, Path(path))
    text = "" if arrays else decode(content, name=str(path))
    try:
        columns = array_columns(arrays) if arrays else text_columns(text, decimal_mark=mark)
        chooser = Chooser(columns, snr_is_given=len(selection.snr_db) > 0)
        return _Reading(chooser, selection, mark).curve()
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


class _Reading:
    """Turns the chosen columns into numbers, noting each decision for the report."""

    def __init__(self, chooser: Chooser, selection: Selection, mark: str | None) -> None:
        self._chooser, self._selection, self._mark = chooser, selection, mark
        self._notes: list[str] = []

    def curve(self) -> Curve:
        values, snr, samples = self._choose()
        if len(values.cells) > limits.POINTS:
            raise ValueError(f"more than the limit of {limits.POINTS:,} points; thin the curve")
        texts = self._standard(values)
        snr_texts = self._standard(snr) if snr else self._given_snr(values, texts)
        kept = self._rows_to_keep(values, texts, snr_texts)
        texts, snr_texts = list(compress(texts, kept)), list(compress(snr_texts, kept))
        snr_db, snr_rounding = self._in_decibels(snr, snr_texts)
        if snr:
            self._require_same_snr(snr, snr_db, snr_rounding)
        scale = self._scale(values)
        numbers, rounding = scale * _floats(texts), scale * digits.rounding(texts)
        samples = samples or self._stated_trials(values, kept, numbers, rounding)
        return Curve(
            snr_db=snr_db,
            snr_rounding=snr_rounding,
            values=numbers,
            rounding=rounding,
            samples=self._counts(samples, kept) if samples else None,
            places=[values.place(index) for index in np.flatnonzero(kept).tolist()],
            notes=self._notes,
        )

    def _choose(self) -> tuple[Column, Column | None, Column | None]:
        chooser, selection = self._chooser, self._selection
        snr = samples = None
        if selection.snr_column is not None:
            snr = chooser.named(selection.snr_column, "--snr-column")
        if selection.samples_column is not None:
            samples = chooser.named(selection.samples_column, "--samples")
        values = chooser.values(
            selection.metric, selection.column, [c for c in (snr, samples) if c]
        )
        snr = snr or chooser.snr(values)
        if snr and (snr is values or len(snr.cells) != len(values.cells)):
            raise ValueError(
                f"{chooser.describe(snr)} cannot be the SNR of {chooser.describe(values)}; "
                f"choose two of equal length from {chooser.listing()}"
            )
        source = chooser.describe(snr) if snr else "--snr-db"
        self._notes.append(f"Values from {chooser.describe(values)}, SNR from {source}.")
        return values, snr, samples

    def _standard(self, column: Column) -> list[str]:
        """The column's numbers in Python's spelling; an empty cell stays empty."""
        texts = []
        for index, cell in enumerate(column.texts()):
            try:
                texts.append(
                    cell and spelling.standard(cell, evident=column.marks, stated=self._mark)
                )
            except ValueError as error:
                place = f"{column.place(index)} of {self._chooser.describe(column)}"
                raise ValueError(f"{place}: {error}") from None
        return texts

    def _given_snr(self, values: Column, texts: list[str]) -> list[str]:
        given = self._selection.snr_db
        if len(given) != len(texts):
            found = f"--snr-db has {len(given)}" if len(given) else "no SNR goes with them"
            described, listing = self._chooser.describe(values), self._chooser.listing()
            raise ValueError(
                f"{described} has {len(texts)} values but {found}; "
                "give --snr-db one for each, such as 0:4:20"
                + ("" if listing == described else f", or --snr-column for one of {listing}")
            )
        return [repr(float(snr)) for snr in given]

    def _require_same_snr(self, snr: Column, snr_db: np.ndarray, rounding: np.ndarray) -> None:
        """--snr-db may repeat the file's SNRs, but not contradict them."""
        given = np.array(self._selection.snr_db)
        is_same = len(given) == len(snr_db) and (abs(given - snr_db) <= rounding + 1e-12).all()
        if len(given) and not is_same:
            raise ValueError(f"{self._chooser.describe(snr)} holds other SNRs; leave out --snr-db")

    def _rows_to_keep(self, values: Column, texts: list[str], snr_texts: list[str]) -> np.ndarray:
        snr, numbers = _floats(snr_texts), _floats(texts)
        padding = np.isnan(snr) & np.isnan(numbers)
        if (orphans := np.flatnonzero(~np.isfinite(snr) & ~padding)).size:
            raise ValueError(f"{values.place(orphans[0])} has no finite SNR; mend or remove it")
        empty = np.array([not text for text in texts]) & ~padding
        if empty.any():
            first = values.place(int(empty.argmax()))
            self._notes.append(f"Left out {empty.sum()} SNR with an empty value, first at {first}.")
        kept = ~padding & ~empty & self._rows_of_link(values)
        if not kept.any():
            raise ValueError("no row holds both an SNR and a value; choose another --column")
        return kept

    def _rows_of_link(self, values: Column) -> np.ndarray:
        """In a long table with a column of ports, the rows for the number asked for."""
        column, ports = self._chooser.beside(values, names.is_ports), self._selection.ports
        if column is None or ports is None:
            return np.ones(len(values.cells), dtype=bool)
        listed = _floats(self._standard(column))
        others = np.isfinite(listed) & (listed != ports)
        if ports not in listed:
            self._notes.append(f"No row of {self._chooser.describe(column)} matches --ports.")
            return np.ones_like(others)
        if others.any():
            self._notes.append(f"Left out {others.sum()} rows for other numbers of ports.")
        return ~others

    def _in_decibels(self, snr: Column | None, texts: list[str]) -> tuple[np.ndarray, np.ndarray]:
        numbers = _floats(texts)
        if snr is None:
            return numbers, np.zeros(len(numbers))
        errors = digits.snr_rounding(texts)
        if not names.is_linear(snr.name):
            return numbers, errors
        if (numbers <= errors).any():
            raise ValueError(f"{self._chooser.describe(snr)} is linear but not positive; mend it")
        self._notes.append("The SNR is linear, by its name, and was converted to dB.")
        return 10 * np.log10(numbers), -10 * np.log10(1 - errors / numbers)

    def _scale(self, values: Column) -> float:
        if not names.is_percent(values.name):
            return 1.0
        self._notes.append("The values are percentages, by their name, and were divided by 100.")
        return 0.01

    def _stated_trials(
        self, values: Column, kept: np.ndarray, numbers: np.ndarray, rounding: np.ndarray
    ) -> Column | None:
        """A simulation's column of trials, if the values are its errors divided by them."""
        errors = self._chooser.beside(values, names.is_error_count)
        trials = self._chooser.beside(values, names.is_trial_count)
        if not (self._selection.finds_samples and errors and trials):
            return None
        try:
            with np.errstate(all="ignore"):
                ratios = self._counts(errors, kept) / self._counts(trials, kept)
        except ValueError:  # Columns that the user did not ask for may hold anything.
            return None
        if not (abs(ratios - numbers) <= rounding + 1e-15 * numbers).all():
            return None
        self._notes.append(f"The values are errors out of {self._chooser.describe(trials)}.")
        return trials

    def _counts(self, samples: Column, kept: np.ndarray) -> np.ndarray:
        counts = _floats(self._standard(samples))
        if len(counts) not in (1, len(kept)):
            raise ValueError(f"{self._chooser.describe(samples)} needs one count for each value")
        return np.broadcast_to(counts, kept.shape)[kept]


def _floats(texts: list[str]) -> np.ndarray:
    return np.array([float(text or "nan") for text in texts])

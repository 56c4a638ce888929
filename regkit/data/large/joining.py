"""Join one column's pieces, from the head, each block of the middle, and the tail."""

from collections.abc import Callable
from itertools import accumulate

import numpy as np
import pandas as pd

from regkit.data.large.parsing import Kind, Piece
from regkit.data.sheet import Cells, Parsed


def joined(pieces: list[Piece], kind: Kind, all_texts: Callable[[], np.ndarray]) -> Cells:
    if kind is Kind.LEVELS:
        return _joined_levels([pieces[0].coded(), *pieces[1:-1], pieces[-1].coded()])
    if kind is Kind.LABELS:
        if all(piece.values is not None for piece in pieces[1:-1]):
            whole = [p.texts.astype(np.int64) if p.values is None else p.values for p in pieces]
            return np.concatenate(whole)
        return all_texts()
    if all(piece.values is None or len(piece.kept) == len(piece.values) for piece in pieces):
        return np.concatenate([piece.texts for piece in pieces])
    values = [np.full(len(p.texts), np.nan) if p.values is None else p.values for p in pieces]
    firsts = accumulate(map(len, values), initial=0)
    kept = [piece.rows_with_text() + first for piece, first in zip(pieces, firsts, strict=False)]
    texts = np.concatenate([piece.texts for piece in pieces])
    return Parsed(np.concatenate(values), np.concatenate(kept), texts, all_texts)


def _joined_levels(pieces: list[Piece]) -> pd.Categorical:
    positions, texts = pd.factorize(np.concatenate([piece.texts for piece in pieces]))
    own = np.split(positions.astype(np.int32), np.cumsum([len(piece.texts) for piece in pieces]))
    codes = [mine[piece.values] for mine, piece in zip(own, pieces, strict=False)]
    return pd.Categorical.from_codes(np.concatenate(codes), pd.Index(texts, dtype=object))

"""The efficient polynomial-time approximation scheme of Bringmann, Cabello and Emmerich (2017)."""

from hssp.eptas.scheme import eptas

__all__ = ["eptas"]

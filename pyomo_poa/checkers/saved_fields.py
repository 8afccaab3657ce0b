"""The one list of the fields that the JSON file of a PoA can hold.

The reader, the digest and the checker each take their keys from here.
"""

from typing import NamedTuple

_SOLVERS_OWN_ANSWER = "This is the solver's own answer, which the proof does not use."
_SOLVERS_OWN_OPTIMUM = "The solver reported this optimum; it was not checked independently."


class SavedField(NamedTuple):
    """One key of the file."""

    key: str
    digest_since: int | None  # the release from which the digest covers it
    is_checked: bool = False  # whether the check of the certificate covers it
    has_exact_form: bool = False  # whether its fractions may stand beside it, under `key_exact`
    why_not_checked: str | None = None

    @property
    def keys(self) -> tuple[str, ...]:
        """Its key, and that of its exact form if it has one."""
        if self.has_exact_form:
            return self.key, f"{self.key}_exact"
        return (self.key,)


POA_FIELDS = (
    SavedField("sense", digest_since=1, is_checked=True),
    SavedField("poa", digest_since=1, is_checked=True, has_exact_form=True),
    SavedField("lower", digest_since=1, is_checked=True),
    SavedField("upper", digest_since=1, is_checked=True),
    SavedField("unbounded", digest_since=2, is_checked=True),
    SavedField("form", digest_since=1, is_checked=True),
    SavedField("solver", digest_since=2),
    SavedField("notes", digest_since=2),
    SavedField("full_poa", digest_since=2),
    SavedField("solver_objective", digest_since=2, why_not_checked=_SOLVERS_OWN_ANSWER),
    SavedField("solver_mechanism", digest_since=2, why_not_checked=_SOLVERS_OWN_ANSWER),
    SavedField("certificate", digest_since=None, is_checked=True),  # the digest takes it apart from the rest
    SavedField("digest", digest_since=None),
    SavedField("concept", digest_since=2, is_checked=True),
    SavedField("epsilon", digest_since=2, is_checked=True, has_exact_form=True),
    SavedField("min_poa", digest_since=2),
    SavedField("equilibrium_poa", digest_since=2),
    SavedField("simple_guarantee", digest_since=2, why_not_checked=_SOLVERS_OWN_OPTIMUM),
    SavedField("n", digest_since=1, is_checked=True),
    SavedField("welfare", digest_since=1, is_checked=True, has_exact_form=True),
    SavedField("mechanism", digest_since=1, is_checked=True, has_exact_form=True),
    SavedField("cost", digest_since=1, is_checked=True, has_exact_form=True),
    SavedField("latency", digest_since=1, is_checked=True, has_exact_form=True),
    SavedField("tolls", digest_since=1, is_checked=True, has_exact_form=True),
)

# Beside format_version, which every file has.
POA_KEYS = tuple(key for field in POA_FIELDS for key in field.keys)

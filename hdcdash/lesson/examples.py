"""The example that each step of the lesson links to: a prepared view of real data.

A test checks each example's claim.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Example:
    page: str
    claim: str
    params: dict[str, str | list[str]]

    @property
    def query(self) -> dict[str, list[str]]:
        return {name: [x] if isinstance(x, str) else x for name, x in self.params.items()}


_UNITED = "carrier = 'UA' and origin = 'EWR' and dest = 'SFO'"

SEAFOOD = Example(
    "Explore",
    "In a table of foods that never says “seafood”, Hybrid finds most of the fish and shellfish.",
    {
        "sample": "foods",
        "method": "hybrid",
        "where": "food ~ 'seafood'",
        "truth": "group = 'Finfish and Shellfish Products'",
    },
)
HELP_DESK = Example(
    "Plan",
    "From about 300 questions to a library's help desk, one τ keeps wrong answers to 5 in 100.",
    {"sample": "help_desk", "method": "hybrid", "where": "question ~ 'when do you close'"},
)
SENTENCE_MODEL = {
    "When nothing matches": Example(
        "Compare",
        "No plane is an Airbus from 1985, yet with a row as one text the best scores like a match.",
        {
            "sample": "planes",
            "rows": "1000",
            "where": "manufacturer = 'AIRBUS' and year = '1985'",
            "model": ["HRR 1024", "MiniLM cells 384", "MiniLM row 384"],
        },
    ),
    "A value in other words": Example(
        "Compare",
        "No plane's type is “helicopter”, and only a sentence model finds the five “Rotorcraft”.",
        {
            "sample": "planes",
            "where": "type = 'helicopter'",
            "meant": "Rotorcraft",
            "model": ["HRR 1024", "MiniLM cells 384"],
        },
    ),
}
EXAMPLES = {
    "meaning": SEAFOOD,
    "sentences": SENTENCE_MODEL["A value in other words"],
    "orthogonality": Example(
        "Explore",
        "At d = 32 chance likeness swamps 5,000 flights: most retrieved rows are wrong.",
        {"dim": "32", "where": _UNITED},
    ),
    "binding": Example(
        "Explore",
        "Unbinding reads back every value tried from the penguins' row vectors.",
        {"sample": "penguins", "dim": "1024", "show": "projection"},
    ),
    "bundling": Example(
        "Explore",
        "With 5 columns of the flights, d = 300 retrieves no wrong row. With all 15, dozens.",
        {
            "dim": "300",
            "where": _UNITED,
            "column": ["carrier", "flight", "tailnum", "origin", "dest"],
        },
    ),
    "threshold": Example(
        "Explore",
        "At d = 1024 the advised threshold finds exactly the matching flights.",
        {"dim": "1024", "where": _UNITED},
    ),
    "top-k": Example(
        "Compare",
        "No flight goes from LaGuardia to San Francisco. The threshold says so, and top-10 can't.",
        {"where": "origin = 'LGA' and dest = 'SFO'", "model": "HRR 1024"},
    ),
    "graph": Example(
        "Compare",
        "HRR's τ comes from theory. EmbDI's is fitted, and one from another predicate does worse.",
        {
            "sample": "penguins",
            "where": "species = 'Adelie' and island = 'Dream' and sex = 'male'",
            "model": ["HRR 1024", "EmbDI quick 300"],
        },
    ),
    "roles": Example(
        "Explore",
        "Orthogonal roles find exactly the matching flights at d = 128.",
        {"dim": "128", "roles": "orthogonal", "where": _UNITED},
    ),
    "match": Example(
        "Match",
        "Two lists of airports, spelt differently: most rows find a sure or a possible partner, "
        "and the rest get “no match”.",
        {},
    ),
}

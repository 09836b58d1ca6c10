"""The paper's statements, section by section, each as printed and in our own words."""

from exacthm.paper.claims import (
    algebra,
    biology,
    cube,
    distance,
    hitting,
    mixtures,
    numerics,
    rules,
    spectral_times,
    switch,
    tables,
)

SECTIONS = (
    cube,
    distance,
    hitting,
    rules,
    mixtures,
    switch,
    spectral_times,
    numerics,
    biology,
    tables,
    algebra,
)
CLAIMS = {claim.id: claim for section in SECTIONS for claim in section.CLAIMS}

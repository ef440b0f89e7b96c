"""The two pictures of the life cycle (Figures 1 and 2 of Winship et al. 2012)."""

import altair as alt

from srwc_lib.display.diagrams import FRESH, MARINE, SHADE, diagram

FISHED = "#f0b48a"


def timeline() -> alt.LayerChart:
    """One brood, from its parents' return to its own."""
    year = 132
    march = [10 + year * k for k in range(6)]
    stages = [
        (FRESH, "Parents F spawn\neggs to fry: r", "Spawning is on 1 June"),
        (MARINE, "Age 2\nsurvival n₂ or h·n₂", "Fry J and pre-smolts P; the rate includes the trip downriver"),
        (MARINE, "Age 3, O₃\nsurvival n₃", "Fished from March to November; natural deaths follow in winter"),
        (MARINE, "Age 4, O₄\nsurvival n₄", "Every survivor matures"),
    ]
    boxes = [(x + 1, 60, year - 2, 56, *stage) for x, stage in zip(march, stages, strict=False)]
    season = year * 3 // 4
    for start, name in [(march[2], "Fishery i₃"), (march[3], "Fishery i₄")]:
        boxes.append((start + 1, 34, season, 22, FISHED, name, "1 March to 30 November"))
    for start, name in [(march[2], "Spawners S₂"), (march[3], "Spawners S₃"), (march[4], "Spawners S₄")]:
        boxes.append((start + 1, 165, year - 2, 40, FRESH, name, "Enter the river at the end of February"))
    arrows = [(march[a] - 14, 118, march[a] + 12, 158) for a in (2, 3, 4)]
    labels = [(x + year / 2, 12, f"From March {2000 + k}") for k, x in enumerate(march[:5])]
    labels += [(march[a] + 34, 136, text) for a, text in [(2, "m₂"), (3, "m₃"), (4, "all")]]
    labels += [(march[1], 130, "fry J, pre-smolts P")]
    return diagram(boxes, arrows, labels, 215)


def life_cycle() -> alt.LayerChart:
    """Every state, and the rates that link them."""
    boxes = [(0, 215, 680, 185, SHADE, "", "Hatchery-origin fish")]
    arrows: list[tuple[float, float, float, float]] = []
    labels = [(60, 165, "Natural origin"), (60, 365, "Hatchery origin")]
    for top, young, survival in [(40, "Fry J", "n₂"), (235, "Pre-smolts P", "h·n₂")]:
        boxes += [(15, top, 90, 40, FRESH, young, "Both sexes, in equal numbers")]
        boxes += [
            (x, top, 90, 40, MARINE, f"At sea O{a}", "One state for each sex") for x, a in [(225, "₃"), (435, "₄")]
        ]
        boxes += [
            (x, top + 105, 90, 40, FRESH, f"Spawners S{a}", "One state for each sex")
            for x, a in [(150, "₂"), (360, "₃"), (570, "₄")]
        ]
        arrows += [(x, top + 20, x + 113, top + 20) for x in (105, 315)]
        arrows += [(x, top + 40, x + 80, top + 99) for x in (95, 305, 515)]
        labels += [(163, top + 8, f"{survival}(1 − m₂)"), (373, top + 8, "(1 − i₃)n₃(1 − m₃)")]
        labels += [(180, top + 68, f"{survival}·m₂"), (403, top + 68, "(1 − i₃)n₃m₃"), (603, top + 68, "(1 − i₄)n₄")]
    arrows += [(672, 360, 672, 18), (672, 12, 66, 12), (60, 12, 60, 33)]
    labels += [(370, 2, "Female spawners of all ages and both origins: r fry each")]
    return diagram(boxes, arrows, labels, 405)

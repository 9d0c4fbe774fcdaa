"""A generated file to try the reader on."""

from ..problems.lasso import random_stream


def example_csv(rows: int = 120) -> str:
    """Made-up rents, with an index, a text column, two columns that do not matter, and a missing value."""
    stream, lines = random_stream(0), ["id,area_m2,rooms,age_years,km_to_centre,floor,door_number,heating,rent"]
    for row in range(1, rows + 1):
        area, age, distance = stream.uniform(25, 140), stream.randint(0, 90), stream.uniform(0.3, 15)
        rooms, floor, door = (
            max(1, round(area / 28 + stream.normal(0, 0.6))),
            stream.randint(0, 9),
            stream.randint(1, 99),
        )
        heating = stream.choice(["district", "gas", "heat pump"])
        rent = 350 + 9 * area - 3 * age - 28 * distance + 160 * (heating == "heat pump") + stream.normal(0, 45)
        lines.append(
            f"{row},{area:.1f},{rooms},{age if row != 7 else 'NA'},{distance:.2f},{floor},{door},{heating},{rent:.0f}"
        )
    return "\n".join(lines) + "\n"

"""The sampling methods take the number of draws by position, as `draws` or as `count`."""

import pytest

from enumerate import Trees

each_method = pytest.mark.parametrize(
    "draw",
    [
        lambda *args, **options: list(Trees(9).samples(*args, **options)),
        lambda *args, **options: Trees(9).sample_statistics("sackin", *args, **options).tolist(),
        lambda *args, **options: Trees(9).sample_parents(*args, **options).tolist(),
    ],
    ids=["samples", "sample_statistics", "sample_parents"],
)


@each_method
@pytest.mark.parametrize("number", [0, 5])
def test_every_spelling_gives_the_same_draws(draw, number):
    drawn = draw(draws=number, seed=1)
    assert len(drawn) == number
    assert drawn == draw(count=number, seed=1) == draw(number, 1)


@each_method
def test_the_number_must_be_given_exactly_once(draw):
    with pytest.raises(TypeError, match="give only one"):
        draw(5, draws=5)
    with pytest.raises(TypeError, match="number of draws is missing"):
        draw(seed=1)

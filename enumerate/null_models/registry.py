"""The null models by name. Help texts and the conformance test derive from this list."""

from enumerate.exact.arguments import unknown_name_error
from enumerate.null_models.beta import Beta
from enumerate.null_models.ford import Ford
from enumerate.null_models.model import NullModel
from enumerate.null_models.multifurcating import Multifurcating
from enumerate.null_models.parametric import ParametricModel
from enumerate.null_models.shapes import UniformShapes
from enumerate.null_models.uniform import Uniform
from enumerate.null_models.yule import Yule

MODELS: tuple[type[NullModel], ...] = (Uniform, Yule, UniformShapes, Multifurcating, Beta, Ford)
MODEL_NAMES = tuple(kind.spelling() for kind in MODELS)


def _as_written(name: str) -> NullModel:
    text = str(name).strip().lower().replace("−", "-")
    for kind in MODELS:
        if (model := kind.parse(text)) is not None:
            return model
    raise unknown_name_error("model", str(name), MODEL_NAMES)


def model_named(name: str | NullModel) -> NullModel:
    """Return the model that a user's text names, such as `yule` or `beta:-1`."""
    return name if isinstance(name, NullModel) else _as_written(name).simplest()


def nearby_model(name: str) -> NullModel | None:
    """Return the model with a slightly larger parameter, or None if it is in no such family.

    A model that is named without a parameter is taken as beta-splitting, if it is one.
    """
    model = _as_written(name)
    if isinstance(model, ParametricModel):
        return model.nearby()
    for beta, special_case in Beta.special_cases.items():
        if special_case == model:
            return Beta(beta).nearby()
    return None

"""The models. Each is one module, and one line here."""

from xlrl.models.collection_repair import CollectionRepair
from xlrl.models.custom import Custom
from xlrl.models.forward_reverse import ForwardReverse
from xlrl.models.model import Model
from xlrl.models.repair_capacity import RepairCapacity
from xlrl.models.repair_centers import RepairCenters
from xlrl.models.service_parts import ServiceParts

_ALL: tuple[type[Model], ...] = (
    RepairCenters,
    ForwardReverse,
    RepairCapacity,
    CollectionRepair,
    ServiceParts,
    Custom,
)
MODELS = {model.schema.model: model for model in _ALL}
SCHEMAS = {name: model.schema for name, model in MODELS.items()}

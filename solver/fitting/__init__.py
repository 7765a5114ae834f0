"""From a history of sales to the demand of a model."""

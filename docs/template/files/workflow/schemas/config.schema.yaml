# Each key's meaning, type and default. `make config` writes config.yaml from this file.
$schema: https://json-schema.org/draft/2020-12/schema
description: The parameters of a build. Any key may be left out, and then has the value shown here.
type: object
properties:
  steps:
    description: The number of steps of a walk.
    type: integer
    minimum: 1
    default: 20
  walks:
    description: How many walks are simulated.
    type: integer
    minimum: 1
    default: 1e5
  seed:
    description: The seed of all random numbers.
    type: integer
    minimum: 0
    default: 1

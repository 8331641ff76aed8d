"""The segmenter: `api` defines `Segmenter`, and `pipeline` lists the steps of a cut.

`settings` reads the arguments, `batching` groups and divides texts, and `results` has the types
that are returned. Each folder holds one stage of the pipeline, or one analysis that builds on it.
"""

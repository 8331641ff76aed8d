"""The recipe of the default model. `python -m building.default_model --data DIR` follows it.

docs/model-card.md describes the model and its data. `recipe.build` reads as these steps.

    inputs, word_lists                            Read the corpora and the word lists
    common_standard, tagsets                      Convert the treebank's words and tags
    variations, names                             Make more labelled sentences from those
    pseudo_labels, language_model, unknown_words  Label raw text, to train the final networks on
    tagging                                       Train the tagger

The weights, chances and sizes in these modules are tuned or estimated. None has a derivation,
unless a comment gives one.
"""

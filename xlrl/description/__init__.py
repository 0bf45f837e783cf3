"""The one description that every model is compiled to, and that every solver starts from.

Activities meet needs, consume and yield stocks, and draw on resources. The sizes that are chosen
for the sites switch activities on and supply the resources. docs/mathematics.md has the formulas.
"""

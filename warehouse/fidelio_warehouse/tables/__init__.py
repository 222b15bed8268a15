"""Users' own input-output and supply-use tables: from their files to a draft of the accounts.

The CSV files here, which link codes and labels to their meaning, are model-labelled.
"""

# The desk's own columns. They travel with an order as text, and rules do not see them.
# Any other heading that is not a field of the product is refused, so that a misspelt field is never lost.
extra_columns: [customer, purchase_order, delivery_date, remarks]

# The code page of order files that are not Unicode. Left out, it is worked out from each file.
# encoding: cp1250

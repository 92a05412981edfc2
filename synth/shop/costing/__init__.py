"""What an order costs, from the price tables, and the workbook that shows it."""

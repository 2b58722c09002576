"""The browser application. A view reads a form, calls `Book` or `reports`, and renders."""

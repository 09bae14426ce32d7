"""Results for people: terminal text, pictures and the HTML report."""

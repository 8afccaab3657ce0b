"""What several test files share: seeded inputs, independent references, and ways to run the product."""

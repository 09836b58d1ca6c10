"""The pieces that users build their own mutation rules from."""

"""Inequalities and identities with exp, log and sqrt."""

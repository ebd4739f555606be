"""The Python interface, which `bn2wme` exports: `Explainer`, its results, and adapters."""

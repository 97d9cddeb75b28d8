% McKinsey's formula, in QMLTP's syntax. It is a theorem of no logic in the modal cube.
qmf(mckinsey, conjecture, (#box : (#dia : p)) => (#dia : (#box : p))).

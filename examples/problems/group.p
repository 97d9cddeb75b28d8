% In a group, an element that is its own square is the unit.
tff(element_type, type, element: $tType).
tff(unit_type, type, unit: element).
tff(times_type, type, times: (element * element) > element).
tff(inverse_type, type, inverse: element > element).
tff(associative, axiom, ! [X: element, Y: element, Z: element] : times(times(X, Y), Z) = times(X, times(Y, Z))).
tff(left_unit, axiom, ! [X: element] : times(unit, X) = X).
tff(left_inverse, axiom, ! [X: element] : times(inverse(X), X) = unit).
tff(idempotent, conjecture, ! [X: element] : (times(X, X) = X => X = unit)).

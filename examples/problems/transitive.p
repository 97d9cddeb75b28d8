% What is necessary is necessarily so, in S4.
tff(semantics, logic, $modal == [ $modalities == $modal_system_S4 ]).
tff(p_type, type, p: $o).
tff(four, conjecture, [.] p => {$box} @ ([.] p)).

class T:
    patience=6; regions=4.0; least_regions=32; theta=0.8; final_pivots=25; root_theta=0.03; alpha=0.5; node_alpha=1.0; tol=0.6; sites=0; jitter=0
    probes=8; probe_pivots=60; reliable=1e9; batch=16; unit=4.0; known=0.0; greedy_fix=0; power=0.5; look=99; explore=1.0; memory=1.0
    most_nodes=1e18
    kicks=10; kick_power=0.8; least_kicks=10; from_best=2
    highs=[]; idle_margin=0.03; wide_alpha=0.5; faint=0.02; wide_patience=2; wide_idle=2
    hoods=2
    wide_kicks=2; v=0
    clock=0; floor=1e-4; w0=1; w1=1; balance=0.5; trust=1
    deep=16; deep_below=0.03; wide_tol=0.3; deep_record=0.3; deep_gap=0; deep_rounds=1; root_gap=0
    mix=0; trust2=0; prior=0.5; cut_bonus=1
    far=1e9

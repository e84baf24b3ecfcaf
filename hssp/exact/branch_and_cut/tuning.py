class T:
    patience=3; regions=4.0; least_regions=32; theta=0.8; final_pivots=25; root_theta=0.03; alpha=0.5; node_alpha=1.0; tol=0.01
    probes=8; probe_pivots=25; reliable=1e9; batch=16; unit=1.0; known=0.0; greedy_fix=0; power=0.5; look=99; explore=1.0; memory=1.0
    most_nodes=1e18
    kicks=10; kick_power=0.8; least_kicks=10; from_best=2
    highs=[]; idle_margin=0.01; wide_alpha=0.5; faint=0.02; wide_patience=2; wide_idle=2
    hoods=2
    wide_kicks=2; v=0

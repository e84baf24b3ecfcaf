class T:
    patience=3; regions=4.0; least_regions=32; theta=0.3; root_theta=0.03; alpha=0.5; node_alpha=1.0; tol=0.01
    probes=8; probe_pivots=25; reliable=1e9; batch=16; unit=1.0; known=0.0; greedy_fix=0; power=1.0; look=99; explore=1.0; memory=1.0

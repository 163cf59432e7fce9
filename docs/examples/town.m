function mpc = town
%TOWN  An invented town: a large plant at bus 1, a small one at bus 6, and 200 MW of load.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	110	1	1.1	0.9;
	2	1	40	8	0	0	1	1	0	110	1	1.1	0.9;
	3	1	60	12	0	0	1	1	0	110	1	1.1	0.9;
	4	1	50	10	0	0	1	1	0	110	1	1.1	0.9;
	5	1	35	7	0	0	1	1	0	110	1	1.1	0.9;
	6	2	0	0	0	0	1	1	0	110	1	1.1	0.9;
	7	1	15	3	0	0	1	1	0	110	1	1.1	0.9;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	160	0	100	-100	1	100	1	220	0;
	6	40	0	30	-30	1	100	1	60	0;
];

%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.01	0.04	0	160	0	0	0	0	1	-360	360;
	1	3	0.02	0.08	0	90	0	0	0	0	1	-360	360;
	2	3	0.01	0.05	0	80	0	0	0	0	1	-360	360;
	2	4	0.01	0.05	0	80	0	0	0	0	1	-360	360;
	3	5	0.02	0.06	0	60	0	0	0	0	1	-360	360;
	4	5	0.02	0.06	0	50	0	0	0	0	1	-360	360;
	4	6	0.01	0.04	0	70	0	0	0	0	1	-360	360;
	5	6	0.01	0.04	0	70	0	0	0	0	1	-360	360;
	5	7	0.03	0.09	0	25	0	0	0	0	1	-360	360;
];

mpc.bus_name = {
	'Plant';
	'Mill';
	'Centre';
	'Harbour';
	'Hill';
	'Dam';
	'Farms';
};

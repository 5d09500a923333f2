\* Source Pyomo model name=reconfiguration *\

min 
objective:
+1636.4696411796635 current_of_p(0__1_)
+1076.5051964392194 current_of_p(0__2_)
+1529.671067559615 current_of_p(0__4_)
+930.0923668422521 current_of_p(0__5_)
+182.83408758389305 current_of_p(0_end_of_5_2)
+218.36735685328355 current_of_p(0__3_)
+1194.7585269316617 current_of_p(0_end_of_3_5)
+1636.4696411796635 current_of_q(0__1_)
+1076.5051964392194 current_of_q(0__2_)
+1529.671067559615 current_of_q(0__4_)
+930.0923668422521 current_of_q(0__5_)
+182.83408758389305 current_of_q(0_end_of_5_2)
+218.36735685328355 current_of_q(0__3_)
+1194.7585269316617 current_of_q(0_end_of_3_5)

s.t.

c_e_active_balance(0__1_)_:
-0.10765051964392194 current_of_p(0__2_)
-0.021836735685328356 current_of_p(0__3_)
-0.10765051964392194 current_of_q(0__2_)
-0.021836735685328356 current_of_q(0__3_)
+1 p(0__1_)
-1 p(0__2_)
-1 p(0__3_)
= 0.08177710407756604

c_e_active_balance(0__2_)_:
-0.1529671067559615 current_of_p(0__4_)
-0.1529671067559615 current_of_q(0__4_)
+1 p(0__2_)
-1 p(0__4_)
+1.0 tie_p(0_5_2)
= 0.03401330279289804

c_e_active_balance(0__4_)_:
-0.09300923668422521 current_of_p(0__5_)
-0.09300923668422521 current_of_q(0__5_)
+1 p(0__4_)
-1 p(0__5_)
= 0.034242594145545084

c_e_active_balance(0__5_)_:
-0.018283408758389304 current_of_p(0_end_of_5_2)
-0.018283408758389304 current_of_q(0_end_of_5_2)
+1 p(0__5_)
-1 p(0_end_of_5_2)
+1.0 tie_p(0_3_5)
= 0.04560610447061173

c_e_active_balance(0_end_of_5_2)_:
+1 p(0_end_of_5_2)
-1.0 tie_p(0_5_2)
= 0.0

c_e_active_balance(0__3_)_:
-0.11947585269316616 current_of_p(0_end_of_3_5)
-0.11947585269316616 current_of_q(0_end_of_3_5)
+1 p(0__3_)
-1 p(0_end_of_3_5)
= 0.0756982734706213

c_e_active_balance(0_end_of_3_5)_:
+1 p(0_end_of_3_5)
-1.0 tie_p(0_3_5)
= 0.0

c_e_reactive_balance(0__1_)_:
-0.015164447531126314 current_of_p(0__2_)
-0.08911477343104161 current_of_p(0__3_)
-0.015164447531126314 current_of_q(0__2_)
-0.08911477343104161 current_of_q(0__3_)
+1 q(0__1_)
-1 q(0__2_)
-1 q(0__3_)
= 0.03878428451225968

c_e_reactive_balance(0__2_)_:
-0.10706858541594379 current_of_p(0__4_)
-0.10706858541594379 current_of_q(0__4_)
+1 q(0__2_)
-1 q(0__4_)
+1.0 tie_q(0_5_2)
= 0.043677672269813096

c_e_reactive_balance(0__4_)_:
-0.08628591134278166 current_of_p(0__5_)
-0.08628591134278166 current_of_q(0__5_)
+1 q(0__4_)
-1 q(0__5_)
= 0.013921280605038666

c_e_reactive_balance(0__5_)_:
-0.03847636971670167 current_of_p(0_end_of_5_2)
-0.03847636971670167 current_of_q(0_end_of_5_2)
+1 q(0__5_)
-1 q(0_end_of_5_2)
+1.0 tie_q(0_3_5)
= 0.025227412947897664

c_e_reactive_balance(0_end_of_5_2)_:
+1 q(0_end_of_5_2)
-1.0 tie_q(0_5_2)
= 0.0

c_e_reactive_balance(0__3_)_:
-0.03976469219630503 current_of_p(0_end_of_3_5)
-0.03976469219630503 current_of_q(0_end_of_3_5)
+1 q(0__3_)
-1 q(0_end_of_3_5)
= 0.03985347143760231

c_e_reactive_balance(0_end_of_3_5)_:
+1 q(0_end_of_3_5)
-1.0 tie_q(0_3_5)
= 0.0

c_e_tie_voltage(1)_:
-1 v_squared(0__5_)
+1 v_squared(0_end_of_3_5)
= 0

c_e_tie_voltage(2)_:
-1 v_squared(0__2_)
+1 v_squared(0_end_of_5_2)
= 0

c_e_radiality(1)_:
+1 feeds(1_0_forward)
+1 feeds(1_0_backward)
-1 closed(1_0)
= 0

c_u_radiality(2)_:
-6 feeds(1_0_forward)
+1 tokens(1_0)
<= 0

c_u_radiality(3)_:
-6 feeds(1_0_backward)
-1 tokens(1_0)
<= 0

c_e_radiality(4)_:
+1 feeds(1_2_forward)
+1 feeds(1_2_backward)
-1 closed(1_2)
= 0

c_u_radiality(5)_:
-6 feeds(1_2_forward)
+1 tokens(1_2)
<= 0

c_u_radiality(6)_:
-6 feeds(1_2_backward)
-1 tokens(1_2)
<= 0

c_e_radiality(7)_:
+1 feeds(1_3_forward)
+1 feeds(1_3_backward)
-1 closed(1_3)
= 0

c_u_radiality(8)_:
-6 feeds(1_3_forward)
+1 tokens(1_3)
<= 0

c_u_radiality(9)_:
-6 feeds(1_3_backward)
-1 tokens(1_3)
<= 0

c_e_radiality(10)_:
+1 feeds(3_5_forward)
+1 feeds(3_5_backward)
-1 closed(3_5)
= 0

c_u_radiality(11)_:
-6 feeds(3_5_forward)
+1 tokens(3_5)
<= 0

c_u_radiality(12)_:
-6 feeds(3_5_backward)
-1 tokens(3_5)
<= 0

c_e_radiality(13)_:
+1 feeds(4_2_forward)
+1 feeds(4_2_backward)
-1 closed(4_2)
= 0

c_u_radiality(14)_:
-6 feeds(4_2_forward)
+1 tokens(4_2)
<= 0

c_u_radiality(15)_:
-6 feeds(4_2_backward)
-1 tokens(4_2)
<= 0

c_e_radiality(16)_:
+1 feeds(4_5_forward)
+1 feeds(4_5_backward)
= 1.0

c_u_radiality(17)_:
-6 feeds(4_5_forward)
+1 tokens(4_5)
<= 0

c_u_radiality(18)_:
-6 feeds(4_5_backward)
-1 tokens(4_5)
<= 0

c_e_radiality(19)_:
+1 feeds(5_2_forward)
+1 feeds(5_2_backward)
-1 closed(5_2)
= 0

c_u_radiality(20)_:
-6 feeds(5_2_forward)
+1 tokens(5_2)
<= 0

c_u_radiality(21)_:
-6 feeds(5_2_backward)
-1 tokens(5_2)
<= 0

c_e_radiality(22)_:
+1 feeds(1_0_forward)
+1 feeds(1_2_backward)
+1 feeds(1_3_backward)
= 1

c_e_radiality(23)_:
+1 tokens(1_0)
-1 tokens(1_2)
-1 tokens(1_3)
= 1

c_e_radiality(24)_:
+1 feeds(1_0_backward)
= 0

c_e_radiality(25)_:
+1 feeds(1_2_forward)
+1 feeds(4_2_backward)
+1 feeds(5_2_forward)
= 1

c_e_radiality(26)_:
+1 tokens(1_2)
-1 tokens(4_2)
+1 tokens(5_2)
= 1

c_e_radiality(27)_:
+1 feeds(1_3_forward)
+1 feeds(3_5_backward)
= 1

c_e_radiality(28)_:
+1 tokens(1_3)
-1 tokens(3_5)
= 1

c_e_radiality(29)_:
+1 feeds(3_5_forward)
+1 feeds(4_5_forward)
+1 feeds(5_2_backward)
= 1

c_e_radiality(30)_:
+1 tokens(3_5)
+1 tokens(4_5)
-1 tokens(5_2)
= 1

c_e_radiality(31)_:
+1 feeds(4_2_forward)
+1 feeds(4_5_backward)
= 1

c_e_radiality(32)_:
+1 tokens(4_2)
-1 tokens(4_5)
= 1

c_u_flow_limits(1)_:
+1 p(0__1_)
-0.640996994030369 feeds(1_0_forward)
<= 0

c_u_flow_limits(2)_:
-1 p(0__1_)
-0.640996994030369 feeds(1_0_backward)
<= 0

c_u_flow_limits(3)_:
+1 q(0__1_)
-0.640996994030369 feeds(1_0_forward)
<= 0

c_u_flow_limits(4)_:
-1 q(0__1_)
-0.640996994030369 feeds(1_0_backward)
<= 0

c_u_flow_limits(5)_:
+1 current_of_p(0__1_)
+1 current_of_q(0__1_)
-1.6435085854238758 closed(1_0)
<= 0

c_u_flow_limits(6)_:
+1 p(0__2_)
-0.640996994030369 feeds(1_2_forward)
<= 0

c_u_flow_limits(7)_:
-1 p(0__2_)
-0.640996994030369 feeds(1_2_backward)
<= 0

c_u_flow_limits(8)_:
+1 q(0__2_)
-0.640996994030369 feeds(1_2_forward)
<= 0

c_u_flow_limits(9)_:
-1 q(0__2_)
-0.640996994030369 feeds(1_2_backward)
<= 0

c_u_flow_limits(10)_:
+1 current_of_p(0__2_)
+1 current_of_q(0__2_)
-1.6435085854238758 closed(1_2)
<= 0

c_u_flow_limits(11)_:
+1 p(0__3_)
-0.640996994030369 feeds(1_3_forward)
<= 0

c_u_flow_limits(12)_:
-1 p(0__3_)
-0.640996994030369 feeds(1_3_backward)
<= 0

c_u_flow_limits(13)_:
+1 q(0__3_)
-0.640996994030369 feeds(1_3_forward)
<= 0

c_u_flow_limits(14)_:
-1 q(0__3_)
-0.640996994030369 feeds(1_3_backward)
<= 0

c_u_flow_limits(15)_:
+1 current_of_p(0__3_)
+1 current_of_q(0__3_)
-1.6435085854238758 closed(1_3)
<= 0

c_u_flow_limits(16)_:
+1 p(0_end_of_3_5)
-0.640996994030369 feeds(3_5_forward)
<= 0

c_u_flow_limits(17)_:
-1 p(0_end_of_3_5)
-0.640996994030369 feeds(3_5_backward)
<= 0

c_u_flow_limits(18)_:
+1 q(0_end_of_3_5)
-0.640996994030369 feeds(3_5_forward)
<= 0

c_u_flow_limits(19)_:
-1 q(0_end_of_3_5)
-0.640996994030369 feeds(3_5_backward)
<= 0

c_u_flow_limits(20)_:
+1 current_of_p(0_end_of_3_5)
+1 current_of_q(0_end_of_3_5)
-1.6435085854238758 closed(3_5)
<= 0

c_u_flow_limits(21)_:
+1 p(0__4_)
-0.640996994030369 feeds(4_2_forward)
<= 0

c_u_flow_limits(22)_:
-1 p(0__4_)
-0.640996994030369 feeds(4_2_backward)
<= 0

c_u_flow_limits(23)_:
+1 q(0__4_)
-0.640996994030369 feeds(4_2_forward)
<= 0

c_u_flow_limits(24)_:
-1 q(0__4_)
-0.640996994030369 feeds(4_2_backward)
<= 0

c_u_flow_limits(25)_:
+1 current_of_p(0__4_)
+1 current_of_q(0__4_)
-1.6435085854238758 closed(4_2)
<= 0

c_u_flow_limits(26)_:
+1 p(0__5_)
-0.640996994030369 feeds(4_5_forward)
<= 0

c_u_flow_limits(27)_:
-1 p(0__5_)
-0.640996994030369 feeds(4_5_backward)
<= 0

c_u_flow_limits(28)_:
+1 q(0__5_)
-0.640996994030369 feeds(4_5_forward)
<= 0

c_u_flow_limits(29)_:
-1 q(0__5_)
-0.640996994030369 feeds(4_5_backward)
<= 0

c_u_flow_limits(30)_:
+1 current_of_p(0__5_)
+1 current_of_q(0__5_)
<= 1.6435085854238758

c_u_flow_limits(31)_:
+1 p(0_end_of_5_2)
-0.640996994030369 feeds(5_2_forward)
<= 0

c_u_flow_limits(32)_:
-1 p(0_end_of_5_2)
-0.640996994030369 feeds(5_2_backward)
<= 0

c_u_flow_limits(33)_:
+1 q(0_end_of_5_2)
-0.640996994030369 feeds(5_2_forward)
<= 0

c_u_flow_limits(34)_:
-1 q(0_end_of_5_2)
-0.640996994030369 feeds(5_2_backward)
<= 0

c_u_flow_limits(35)_:
+1 current_of_p(0_end_of_5_2)
+1 current_of_q(0_end_of_5_2)
-1.6435085854238758 closed(5_2)
<= 0

c_u_switched_drop(1)_:
-0.028550488632899083 current_of_p(0__1_)
-0.028550488632899083 current_of_q(0__1_)
-0.32729392823593273 p(0__1_)
-0.0841465333301881 q(0__1_)
+1 v_squared(0__0_)
-1 v_squared(0__1_)
+0.75 closed(1_0)
<= 0.75

c_l_switched_drop(2)_:
-0.028550488632899083 current_of_p(0__1_)
-0.028550488632899083 current_of_q(0__1_)
-0.32729392823593273 p(0__1_)
-0.0841465333301881 q(0__1_)
+1 v_squared(0__0_)
-1 v_squared(0__1_)
>= 0

c_u_switched_drop(3)_:
-0.011818594848530707 current_of_p(0__2_)
-0.011818594848530707 current_of_q(0__2_)
-0.2153010392878439 p(0__2_)
-0.030328895062252628 q(0__2_)
+1 v_squared(0__1_)
-1 v_squared(0__2_)
+0.75 closed(1_2)
<= 0.75

c_u_switched_drop(4)_:
+0.011818594848530707 current_of_p(0__2_)
+0.011818594848530707 current_of_q(0__2_)
+0.2153010392878439 p(0__2_)
+0.030328895062252628 q(0__2_)
-1 v_squared(0__1_)
+1 v_squared(0__2_)
+0.75 closed(1_2)
<= 0.75

c_u_switched_drop(5)_:
-0.008418285869056774 current_of_p(0__3_)
-0.008418285869056774 current_of_q(0__3_)
-0.04367347137065671 p(0__3_)
-0.17822954686208323 q(0__3_)
+1 v_squared(0__1_)
-1 v_squared(0__3_)
+0.75 closed(1_3)
<= 0.75

c_u_switched_drop(6)_:
+0.008418285869056774 current_of_p(0__3_)
+0.008418285869056774 current_of_q(0__3_)
+0.04367347137065671 p(0__3_)
+0.17822954686208323 q(0__3_)
-1 v_squared(0__1_)
+1 v_squared(0__3_)
+0.75 closed(1_3)
<= 0.75

c_u_switched_drop(7)_:
-0.015855710122226023 current_of_p(0_end_of_3_5)
-0.015855710122226023 current_of_q(0_end_of_3_5)
-0.2389517053863323 p(0_end_of_3_5)
-0.07952938439261006 q(0_end_of_3_5)
+1 v_squared(0__3_)
-1 v_squared(0_end_of_3_5)
+0.75 closed(3_5)
<= 0.75

c_u_switched_drop(8)_:
+0.015855710122226023 current_of_p(0_end_of_3_5)
+0.015855710122226023 current_of_q(0_end_of_3_5)
+0.2389517053863323 p(0_end_of_3_5)
+0.07952938439261006 q(0_end_of_3_5)
-1 v_squared(0__3_)
+1 v_squared(0_end_of_3_5)
+0.75 closed(3_5)
<= 0.75

c_u_switched_drop(9)_:
-0.03486261773226097 current_of_p(0__4_)
-0.03486261773226097 current_of_q(0__4_)
-0.305934213511923 p(0__4_)
-0.21413717083188757 q(0__4_)
+1 v_squared(0__2_)
-1 v_squared(0__4_)
+0.75 closed(4_2)
<= 0.75

c_u_switched_drop(10)_:
+0.03486261773226097 current_of_p(0__4_)
+0.03486261773226097 current_of_q(0__4_)
+0.305934213511923 p(0__4_)
+0.21413717083188757 q(0__4_)
-1 v_squared(0__2_)
+1 v_squared(0__4_)
+0.75 closed(4_2)
<= 0.75

c_u_switched_drop(11)_:
-0.016095976604836602 current_of_p(0__5_)
-0.016095976604836602 current_of_q(0__5_)
-0.18601847336845043 p(0__5_)
-0.17257182268556331 q(0__5_)
+1 v_squared(0__4_)
-1 v_squared(0__5_)
<= 0.0

c_u_switched_drop(12)_:
+0.016095976604836602 current_of_p(0__5_)
+0.016095976604836602 current_of_q(0__5_)
+0.18601847336845043 p(0__5_)
+0.17257182268556331 q(0__5_)
-1 v_squared(0__4_)
+1 v_squared(0__5_)
<= 0.0

c_u_switched_drop(13)_:
-0.0018147140624026638 current_of_p(0_end_of_5_2)
-0.0018147140624026638 current_of_q(0_end_of_5_2)
-0.03656681751677861 p(0_end_of_5_2)
-0.07695273943340333 q(0_end_of_5_2)
+1 v_squared(0__5_)
-1 v_squared(0_end_of_5_2)
+0.75 closed(5_2)
<= 0.75

c_u_switched_drop(14)_:
+0.0018147140624026638 current_of_p(0_end_of_5_2)
+0.0018147140624026638 current_of_q(0_end_of_5_2)
+0.03656681751677861 p(0_end_of_5_2)
+0.07695273943340333 q(0_end_of_5_2)
-1 v_squared(0__5_)
+1 v_squared(0_end_of_5_2)
+0.75 closed(5_2)
<= 0.75

c_u_idle_voltage(1)_:
+1 closed(1_0)
+1 idle_v(0_1_0_far)
<= 1

c_u_idle_voltage(2)_:
-1 v_squared(0__1_)
+0.25 closed(1_0)
+1 idle_v(0_1_0_far)
<= 0

c_u_idle_voltage(3)_:
+1 closed(1_2)
+1 idle_v(0_1_2_far)
<= 1

c_u_idle_voltage(4)_:
-1 v_squared(0__2_)
+0.25 closed(1_2)
+1 idle_v(0_1_2_far)
<= 0

c_u_idle_voltage(5)_:
+1 closed(1_3)
+1 idle_v(0_1_3_far)
<= 1

c_u_idle_voltage(6)_:
-1 v_squared(0__3_)
+0.25 closed(1_3)
+1 idle_v(0_1_3_far)
<= 0

c_u_idle_voltage(7)_:
+1 closed(3_5)
+1 idle_v(0_3_5_far)
<= 1

c_u_idle_voltage(8)_:
-1 v_squared(0_end_of_3_5)
+0.25 closed(3_5)
+1 idle_v(0_3_5_far)
<= 0

c_u_idle_voltage(9)_:
+1 closed(4_2)
+1 idle_v(0_4_2_far)
<= 1

c_u_idle_voltage(10)_:
-1 v_squared(0__4_)
+0.25 closed(4_2)
+1 idle_v(0_4_2_far)
<= 0

c_u_idle_voltage(11)_:
+1 idle_v(0_4_5_far)
<= 0.0

c_u_idle_voltage(12)_:
-1 v_squared(0__5_)
+1 idle_v(0_4_5_far)
<= -0.25

c_u_idle_voltage(13)_:
+1 closed(5_2)
+1 idle_v(0_5_2_far)
<= 1

c_u_idle_voltage(14)_:
-1 v_squared(0_end_of_5_2)
+0.25 closed(5_2)
+1 idle_v(0_5_2_far)
<= 0

c_u_tangents(1)_:
-1 current_of_p(0__1_)
+0.596942 p(0__1_)
-0.089084937841 v_squared(0__1_)
+0.089084937841 idle_v(0_1_0_far)
<= 0

c_u_tangents(2)_:
-1 current_of_p(0__1_)
+0.542674 p(0__1_)
-0.07362376756899999 v_squared(0__1_)
+0.07362376756899999 idle_v(0_1_0_far)
<= 0

c_u_tangents(3)_:
-1 current_of_p(0__1_)
+0.461274 p(0__1_)
-0.053193425769000005 v_squared(0__1_)
+0.053193425769000005 idle_v(0_1_0_far)
<= 0

c_u_tangents(4)_:
-1 current_of_p(0__1_)
+0.352738 p(0__1_)
-0.031106024161 v_squared(0__1_)
+0.031106024161 idle_v(0_1_0_far)
<= 0

c_u_tangents(5)_:
-1 current_of_p(0__1_)
+0.244204 p(0__1_)
-0.014908898404 v_squared(0__1_)
+0.014908898404 idle_v(0_1_0_far)
<= 0

c_u_tangents(6)_:
-1 current_of_p(0__1_)
+0.1356686 p(0__1_)
-0.00460149225649 v_squared(0__1_)
+0.00460149225649 idle_v(0_1_0_far)
<= 0

c_u_tangents(7)_:
-1 current_of_p(0__1_)
+0.0542674 p(0__1_)
-0.00073623767569 v_squared(0__1_)
+0.00073623767569 idle_v(0_1_0_far)
<= 0

c_u_tangents(8)_:
-1 current_of_p(0__1_)
-0.0814012 p(0__1_)
-0.0016565388403600003 v_squared(0__1_)
+0.0016565388403600003 idle_v(0_1_0_far)
<= 0

c_u_tangents(9)_:
-1 current_of_p(0__1_)
-0.271338 p(0__1_)
-0.018406077561000003 v_squared(0__1_)
+0.018406077561000003 idle_v(0_1_0_far)
<= 0

c_u_tangents(10)_:
-1 current_of_p(0__1_)
-0.65121 p(0__1_)
-0.10601861602499998 v_squared(0__1_)
+0.10601861602499998 idle_v(0_1_0_far)
<= 0

c_u_tangents(11)_:
-1 current_of_p(0__1_)
-1.628024 p(0__1_)
-0.6626155361439999 v_squared(0__1_)
+0.6626155361439999 idle_v(0_1_0_far)
<= 0

c_u_tangents(12)_:
-1 current_of_q(0__1_)
+0.355222 q(0__1_)
-0.031545667321 v_squared(0__1_)
+0.031545667321 idle_v(0_1_0_far)
<= 0

c_u_tangents(13)_:
-1 current_of_q(0__1_)
+0.322928 q(0__1_)
-0.026070623296 v_squared(0__1_)
+0.026070623296 idle_v(0_1_0_far)
<= 0

c_u_tangents(14)_:
-1 current_of_q(0__1_)
+0.27449 q(0__1_)
-0.018836190025 v_squared(0__1_)
+0.018836190025 idle_v(0_1_0_far)
<= 0

c_u_tangents(15)_:
-1 current_of_q(0__1_)
+0.209904 q(0__1_)
-0.011014922304 v_squared(0__1_)
+0.011014922304 idle_v(0_1_0_far)
<= 0

c_u_tangents(16)_:
-1 current_of_q(0__1_)
+0.1453178 q(0__1_)
-0.00527931574921 v_squared(0__1_)
+0.00527931574921 idle_v(0_1_0_far)
<= 0

c_u_tangents(17)_:
-1 current_of_q(0__1_)
+0.080732 q(0__1_)
-0.001629413956 v_squared(0__1_)
+0.001629413956 idle_v(0_1_0_far)
<= 0

c_u_tangents(18)_:
-1 current_of_q(0__1_)
+0.0322928 q(0__1_)
-0.00026070623296000007 v_squared(0__1_)
+0.00026070623296000007 idle_v(0_1_0_far)
<= 0

c_u_tangents(19)_:
-1 current_of_q(0__1_)
-0.0484392 q(0__1_)
-0.0005865890241600001 v_squared(0__1_)
+0.0005865890241600001 idle_v(0_1_0_far)
<= 0

c_u_tangents(20)_:
-1 current_of_q(0__1_)
-0.1614642 q(0__1_)
-0.00651767197041 v_squared(0__1_)
+0.00651767197041 idle_v(0_1_0_far)
<= 0

c_u_tangents(21)_:
-1 current_of_q(0__1_)
-0.387514 q(0__1_)
-0.037541775049000005 v_squared(0__1_)
+0.037541775049000005 idle_v(0_1_0_far)
<= 0

c_u_tangents(22)_:
-1 current_of_q(0__1_)
-0.968784 q(0__1_)
-0.234635609664 v_squared(0__1_)
+0.234635609664 idle_v(0_1_0_far)
<= 0

c_u_tangents(23)_:
-1 current_of_p(0__2_)
+0.250496 p(0__2_)
-0.015687061504 v_squared(0__2_)
+0.015687061504 idle_v(0_1_2_far)
<= 0

c_u_tangents(24)_:
-1 current_of_p(0__2_)
+0.227724 p(0__2_)
-0.012964555044 v_squared(0__2_)
+0.012964555044 idle_v(0_1_2_far)
<= 0

c_u_tangents(25)_:
-1 current_of_p(0__2_)
+0.1935654 p(0__2_)
-0.00936689101929 v_squared(0__2_)
+0.00936689101929 idle_v(0_1_2_far)
<= 0

c_u_tangents(26)_:
-1 current_of_p(0__2_)
+0.1480206 p(0__2_)
-0.00547752450609 v_squared(0__2_)
+0.00547752450609 idle_v(0_1_2_far)
<= 0

c_u_tangents(27)_:
-1 current_of_p(0__2_)
+0.1024758 p(0__2_)
-0.00262532239641 v_squared(0__2_)
+0.00262532239641 idle_v(0_1_2_far)
<= 0

c_u_tangents(28)_:
-1 current_of_p(0__2_)
+0.056931 p(0__2_)
-0.00081028469025 v_squared(0__2_)
+0.00081028469025 idle_v(0_1_2_far)
<= 0

c_u_tangents(29)_:
-1 current_of_p(0__2_)
+0.0227724 p(0__2_)
-0.00012964555044 v_squared(0__2_)
+0.00012964555044 idle_v(0_1_2_far)
<= 0

c_u_tangents(30)_:
-1 current_of_p(0__2_)
-0.0341586 p(0__2_)
-0.00029170248848999994 v_squared(0__2_)
+0.00029170248848999994 idle_v(0_1_2_far)
<= 0

c_u_tangents(31)_:
-1 current_of_p(0__2_)
-0.113862 p(0__2_)
-0.003241138761 v_squared(0__2_)
+0.003241138761 idle_v(0_1_2_far)
<= 0

c_u_tangents(32)_:
-1 current_of_p(0__2_)
-0.273268 p(0__2_)
-0.018668849956000003 v_squared(0__2_)
+0.018668849956000003 idle_v(0_1_2_far)
<= 0

c_u_tangents(33)_:
-1 current_of_p(0__2_)
-0.683172 p(0__2_)
-0.116680995396 v_squared(0__2_)
+0.116680995396 idle_v(0_1_2_far)
<= 0

c_u_tangents(34)_:
-1 current_of_q(0__2_)
+0.182218 q(0__2_)
-0.008300849881 v_squared(0__2_)
+0.008300849881 idle_v(0_1_2_far)
<= 0

c_u_tangents(35)_:
-1 current_of_q(0__2_)
+0.1656528 q(0__2_)
-0.006860212536959999 v_squared(0__2_)
+0.006860212536959999 idle_v(0_1_2_far)
<= 0

c_u_tangents(36)_:
-1 current_of_q(0__2_)
+0.1408048 q(0__2_)
-0.004956497925760001 v_squared(0__2_)
+0.004956497925760001 idle_v(0_1_2_far)
<= 0

c_u_tangents(37)_:
-1 current_of_q(0__2_)
+0.1076742 q(0__2_)
-0.00289843333641 v_squared(0__2_)
+0.00289843333641 idle_v(0_1_2_far)
<= 0

c_u_tangents(38)_:
-1 current_of_q(0__2_)
+0.0745438 q(0__2_)
-0.0013891945296099998 v_squared(0__2_)
+0.0013891945296099998 idle_v(0_1_2_far)
<= 0

c_u_tangents(39)_:
-1 current_of_q(0__2_)
+0.0414132 q(0__2_)
-0.00042876328355999994 v_squared(0__2_)
+0.00042876328355999994 idle_v(0_1_2_far)
<= 0

c_u_tangents(40)_:
-1 current_of_q(0__2_)
+0.01656528 q(0__2_)
-6.860212536960001e-05 v_squared(0__2_)
+6.860212536960001e-05 idle_v(0_1_2_far)
<= 0

c_u_tangents(41)_:
-1 current_of_q(0__2_)
-0.024848 q(0__2_)
-0.00015435577599999997 v_squared(0__2_)
+0.00015435577599999997 idle_v(0_1_2_far)
<= 0

c_u_tangents(42)_:
-1 current_of_q(0__2_)
-0.0828264 q(0__2_)
-0.0017150531342399998 v_squared(0__2_)
+0.0017150531342399998 idle_v(0_1_2_far)
<= 0

c_u_tangents(43)_:
-1 current_of_q(0__2_)
-0.1987832 q(0__2_)
-0.00987869015056 v_squared(0__2_)
+0.00987869015056 idle_v(0_1_2_far)
<= 0

c_u_tangents(44)_:
-1 current_of_q(0__2_)
-0.496958 q(0__2_)
-0.061741813441 v_squared(0__2_)
+0.061741813441 idle_v(0_1_2_far)
<= 0

c_u_tangents(45)_:
-1 current_of_p(0__4_)
+0.1756672 p(0__4_)
-0.00771474128896 v_squared(0__4_)
+0.00771474128896 idle_v(0_4_2_far)
<= 0

c_u_tangents(46)_:
-1 current_of_p(0__4_)
+0.1596974 p(0__4_)
-0.006375814891689999 v_squared(0__4_)
+0.006375814891689999 idle_v(0_4_2_far)
<= 0

c_u_tangents(47)_:
-1 current_of_p(0__4_)
+0.1357428 p(0__4_)
-0.00460652693796 v_squared(0__4_)
+0.00460652693796 idle_v(0_4_2_far)
<= 0

c_u_tangents(48)_:
-1 current_of_p(0__4_)
+0.1038034 p(0__4_)
-0.0026937864628900003 v_squared(0__4_)
+0.0026937864628900003 idle_v(0_4_2_far)
<= 0

c_u_tangents(49)_:
-1 current_of_p(0__4_)
+0.0718638 p(0__4_)
-0.0012911014376100001 v_squared(0__4_)
+0.0012911014376100001 idle_v(0_4_2_far)
<= 0

c_u_tangents(50)_:
-1 current_of_p(0__4_)
+0.0399244 p(0__4_)
-0.00039848942884 v_squared(0__4_)
+0.00039848942884 idle_v(0_4_2_far)
<= 0

c_u_tangents(51)_:
-1 current_of_p(0__4_)
+0.01596974 p(0__4_)
-6.375814891689999e-05 v_squared(0__4_)
+6.375814891689999e-05 idle_v(0_4_2_far)
<= 0

c_u_tangents(52)_:
-1 current_of_p(0__4_)
-0.0239546 p(0__4_)
-0.00014345571529 v_squared(0__4_)
+0.00014345571529 idle_v(0_4_2_far)
<= 0

c_u_tangents(53)_:
-1 current_of_p(0__4_)
-0.0798486 p(0__4_)
-0.0015939497304900002 v_squared(0__4_)
+0.0015939497304900002 idle_v(0_4_2_far)
<= 0

c_u_tangents(54)_:
-1 current_of_p(0__4_)
-0.1916368 p(0__4_)
-0.00918116577856 v_squared(0__4_)
+0.00918116577856 idle_v(0_4_2_far)
<= 0

c_u_tangents(55)_:
-1 current_of_p(0__4_)
-0.479092 p(0__4_)
-0.057382286116000006 v_squared(0__4_)
+0.057382286116000006 idle_v(0_4_2_far)
<= 0

c_u_tangents(56)_:
-1 current_of_q(0__4_)
+0.0861272 q(0__4_)
-0.00185447364496 v_squared(0__4_)
+0.00185447364496 idle_v(0_4_2_far)
<= 0

c_u_tangents(57)_:
-1 current_of_q(0__4_)
+0.0782974 q(0__4_)
-0.00153262071169 v_squared(0__4_)
+0.00153262071169 idle_v(0_4_2_far)
<= 0

c_u_tangents(58)_:
-1 current_of_q(0__4_)
+0.0665528 q(0__4_)
-0.0011073187969599999 v_squared(0__4_)
+0.0011073187969599999 idle_v(0_4_2_far)
<= 0

c_u_tangents(59)_:
-1 current_of_q(0__4_)
+0.0508934 q(0__4_)
-0.00064753454089 v_squared(0__4_)
+0.00064753454089 idle_v(0_4_2_far)
<= 0

c_u_tangents(60)_:
-1 current_of_q(0__4_)
+0.0352338 q(0__4_)
-0.00031035516561000006 v_squared(0__4_)
+0.00031035516561000006 idle_v(0_4_2_far)
<= 0

c_u_tangents(61)_:
-1 current_of_q(0__4_)
+0.01957434 q(0__4_)
-9.57886966089e-05 v_squared(0__4_)
+9.57886966089e-05 idle_v(0_4_2_far)
<= 0

c_u_tangents(62)_:
-1 current_of_q(0__4_)
+0.00782974 q(0__4_)
-1.53262071169e-05 v_squared(0__4_)
+1.53262071169e-05 idle_v(0_4_2_far)
<= 0

c_u_tangents(63)_:
-1 current_of_q(0__4_)
-0.0117446 q(0__4_)
-3.4483907289999994e-05 v_squared(0__4_)
+3.4483907289999994e-05 idle_v(0_4_2_far)
<= 0

c_u_tangents(64)_:
-1 current_of_q(0__4_)
-0.0391486 q(0__4_)
-0.00038315322048999997 v_squared(0__4_)
+0.00038315322048999997 idle_v(0_4_2_far)
<= 0

c_u_tangents(65)_:
-1 current_of_q(0__4_)
-0.0939568 q(0__4_)
-0.0022069700665599996 v_squared(0__4_)
+0.0022069700665599996 idle_v(0_4_2_far)
<= 0

c_u_tangents(66)_:
-1 current_of_q(0__4_)
-0.234892 q(0__4_)
-0.013793562915999999 v_squared(0__4_)
+0.013793562915999999 idle_v(0_4_2_far)
<= 0

c_u_tangents(67)_:
-1 current_of_p(0__5_)
+0.1003334 p(0__5_)
-0.0025166977888900002 v_squared(0__5_)
+0.0025166977888900002 idle_v(0_4_5_far)
<= 0

c_u_tangents(68)_:
-1 current_of_p(0__5_)
+0.0912122 p(0__5_)
-0.0020799163572099997 v_squared(0__5_)
+0.0020799163572099997 idle_v(0_4_5_far)
<= 0

c_u_tangents(69)_:
-1 current_of_p(0__5_)
+0.0775304 p(0__5_)
-0.00150274073104 v_squared(0__5_)
+0.00150274073104 idle_v(0_4_5_far)
<= 0

c_u_tangents(70)_:
-1 current_of_p(0__5_)
+0.059288 p(0__5_)
-0.000878766736 v_squared(0__5_)
+0.000878766736 idle_v(0_4_5_far)
<= 0

c_u_tangents(71)_:
-1 current_of_p(0__5_)
+0.0410454 p(0__5_)
-0.00042118121529000004 v_squared(0__5_)
+0.00042118121529000004 idle_v(0_4_5_far)
<= 0

c_u_tangents(72)_:
-1 current_of_p(0__5_)
+0.022803 p(0__5_)
-0.00012999420225 v_squared(0__5_)
+0.00012999420225 idle_v(0_4_5_far)
<= 0

c_u_tangents(73)_:
-1 current_of_p(0__5_)
+0.00912122 p(0__5_)
-2.0799163572099996e-05 v_squared(0__5_)
+2.0799163572099996e-05 idle_v(0_4_5_far)
<= 0

c_u_tangents(74)_:
-1 current_of_p(0__5_)
-0.01368184 p(0__5_)
-4.679818644640001e-05 v_squared(0__5_)
+4.679818644640001e-05 idle_v(0_4_5_far)
<= 0

c_u_tangents(75)_:
-1 current_of_p(0__5_)
-0.0456062 p(0__5_)
-0.00051998136961 v_squared(0__5_)
+0.00051998136961 idle_v(0_4_5_far)
<= 0

c_u_tangents(76)_:
-1 current_of_p(0__5_)
-0.1094546 p(0__5_)
-0.00299507736529 v_squared(0__5_)
+0.00299507736529 idle_v(0_4_5_far)
<= 0

c_u_tangents(77)_:
-1 current_of_p(0__5_)
-0.273636 p(0__5_)
-0.018719165123999997 v_squared(0__5_)
+0.018719165123999997 idle_v(0_4_5_far)
<= 0

c_u_tangents(78)_:
-1 current_of_q(0__5_)
+0.0555004 q(0__5_)
-0.0007700736000399999 v_squared(0__5_)
+0.0007700736000399999 idle_v(0_4_5_far)
<= 0

c_u_tangents(79)_:
-1 current_of_q(0__5_)
+0.0504548 q(0__5_)
-0.00063642171076 v_squared(0__5_)
+0.00063642171076 idle_v(0_4_5_far)
<= 0

c_u_tangents(80)_:
-1 current_of_q(0__5_)
+0.0428866 q(0__5_)
-0.00045981511488999994 v_squared(0__5_)
+0.00045981511488999994 idle_v(0_4_5_far)
<= 0

c_u_tangents(81)_:
-1 current_of_q(0__5_)
+0.0327956 q(0__5_)
-0.00026888784484000003 v_squared(0__5_)
+0.00026888784484000003 idle_v(0_4_5_far)
<= 0

c_u_tangents(82)_:
-1 current_of_q(0__5_)
+0.0227046 q(0__5_)
-0.00012887471529 v_squared(0__5_)
+0.00012887471529 idle_v(0_4_5_far)
<= 0

c_u_tangents(83)_:
-1 current_of_q(0__5_)
+0.0126137 q(0__5_)
-3.97763569225e-05 v_squared(0__5_)
+3.97763569225e-05 idle_v(0_4_5_far)
<= 0

c_u_tangents(84)_:
-1 current_of_q(0__5_)
+0.00504548 q(0__5_)
-6.3642171075999995e-06 v_squared(0__5_)
+6.3642171075999995e-06 idle_v(0_4_5_far)
<= 0

c_u_tangents(85)_:
-1 current_of_q(0__5_)
-0.00756822 q(0__5_)
-1.4319488492099999e-05 v_squared(0__5_)
+1.4319488492099999e-05 idle_v(0_4_5_far)
<= 0

c_u_tangents(86)_:
-1 current_of_q(0__5_)
-0.0252274 q(0__5_)
-0.00015910542769 v_squared(0__5_)
+0.00015910542769 idle_v(0_4_5_far)
<= 0

c_u_tangents(87)_:
-1 current_of_q(0__5_)
-0.0605458 q(0__5_)
-0.0009164484744099999 v_squared(0__5_)
+0.0009164484744099999 idle_v(0_4_5_far)
<= 0

c_u_tangents(88)_:
-1 current_of_q(0__5_)
-0.1513644 q(0__5_)
-0.005727795396840001 v_squared(0__5_)
+0.005727795396840001 idle_v(0_4_5_far)
<= 0

c_u_tangents(89)_:
-1 current_of_p(0_end_of_5_2)
+0.0596942 p(0_end_of_5_2)
-0.00089084937841 v_squared(0_end_of_5_2)
+0.00089084937841 idle_v(0_5_2_far)
<= 0

c_u_tangents(90)_:
-1 current_of_p(0_end_of_5_2)
+0.0542674 p(0_end_of_5_2)
-0.00073623767569 v_squared(0_end_of_5_2)
+0.00073623767569 idle_v(0_5_2_far)
<= 0

c_u_tangents(91)_:
-1 current_of_p(0_end_of_5_2)
+0.0461274 p(0_end_of_5_2)
-0.00053193425769 v_squared(0_end_of_5_2)
+0.00053193425769 idle_v(0_5_2_far)
<= 0

c_u_tangents(92)_:
-1 current_of_p(0_end_of_5_2)
+0.0352738 p(0_end_of_5_2)
-0.00031106024161 v_squared(0_end_of_5_2)
+0.00031106024161 idle_v(0_5_2_far)
<= 0

c_u_tangents(93)_:
-1 current_of_p(0_end_of_5_2)
+0.0244204 p(0_end_of_5_2)
-0.00014908898403999998 v_squared(0_end_of_5_2)
+0.00014908898403999998 idle_v(0_5_2_far)
<= 0

c_u_tangents(94)_:
-1 current_of_p(0_end_of_5_2)
+0.01356686 p(0_end_of_5_2)
-4.60149225649e-05 v_squared(0_end_of_5_2)
+4.60149225649e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(95)_:
-1 current_of_p(0_end_of_5_2)
+0.00542674 p(0_end_of_5_2)
-7.3623767569000004e-06 v_squared(0_end_of_5_2)
+7.3623767569000004e-06 idle_v(0_5_2_far)
<= 0

c_u_tangents(96)_:
-1 current_of_p(0_end_of_5_2)
-0.00814012 p(0_end_of_5_2)
-1.6565388403600004e-05 v_squared(0_end_of_5_2)
+1.6565388403600004e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(97)_:
-1 current_of_p(0_end_of_5_2)
-0.0271338 p(0_end_of_5_2)
-0.00018406077561 v_squared(0_end_of_5_2)
+0.00018406077561 idle_v(0_5_2_far)
<= 0

c_u_tangents(98)_:
-1 current_of_p(0_end_of_5_2)
-0.065121 p(0_end_of_5_2)
-0.00106018616025 v_squared(0_end_of_5_2)
+0.00106018616025 idle_v(0_5_2_far)
<= 0

c_u_tangents(99)_:
-1 current_of_p(0_end_of_5_2)
-0.1628024 p(0_end_of_5_2)
-0.006626155361440001 v_squared(0_end_of_5_2)
+0.006626155361440001 idle_v(0_5_2_far)
<= 0

c_u_tangents(100)_:
-1 current_of_q(0_end_of_5_2)
+0.0355222 q(0_end_of_5_2)
-0.00031545667320999994 v_squared(0_end_of_5_2)
+0.00031545667320999994 idle_v(0_5_2_far)
<= 0

c_u_tangents(101)_:
-1 current_of_q(0_end_of_5_2)
+0.0322928 q(0_end_of_5_2)
-0.00026070623296000007 v_squared(0_end_of_5_2)
+0.00026070623296000007 idle_v(0_5_2_far)
<= 0

c_u_tangents(102)_:
-1 current_of_q(0_end_of_5_2)
+0.027449 q(0_end_of_5_2)
-0.00018836190025000002 v_squared(0_end_of_5_2)
+0.00018836190025000002 idle_v(0_5_2_far)
<= 0

c_u_tangents(103)_:
-1 current_of_q(0_end_of_5_2)
+0.0209904 q(0_end_of_5_2)
-0.00011014922304 v_squared(0_end_of_5_2)
+0.00011014922304 idle_v(0_5_2_far)
<= 0

c_u_tangents(104)_:
-1 current_of_q(0_end_of_5_2)
+0.01453178 q(0_end_of_5_2)
-5.2793157492099997e-05 v_squared(0_end_of_5_2)
+5.2793157492099997e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(105)_:
-1 current_of_q(0_end_of_5_2)
+0.0080732 q(0_end_of_5_2)
-1.6294139560000004e-05 v_squared(0_end_of_5_2)
+1.6294139560000004e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(106)_:
-1 current_of_q(0_end_of_5_2)
+0.00322928 q(0_end_of_5_2)
-2.6070623296000005e-06 v_squared(0_end_of_5_2)
+2.6070623296000005e-06 idle_v(0_5_2_far)
<= 0

c_u_tangents(107)_:
-1 current_of_q(0_end_of_5_2)
-0.00484392 q(0_end_of_5_2)
-5.8658902416e-06 v_squared(0_end_of_5_2)
+5.8658902416e-06 idle_v(0_5_2_far)
<= 0

c_u_tangents(108)_:
-1 current_of_q(0_end_of_5_2)
-0.01614642 q(0_end_of_5_2)
-6.517671970410001e-05 v_squared(0_end_of_5_2)
+6.517671970410001e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(109)_:
-1 current_of_q(0_end_of_5_2)
-0.0387514 q(0_end_of_5_2)
-0.00037541775048999997 v_squared(0_end_of_5_2)
+0.00037541775048999997 idle_v(0_5_2_far)
<= 0

c_u_tangents(110)_:
-1 current_of_q(0_end_of_5_2)
-0.0968784 q(0_end_of_5_2)
-0.0023463560966400002 v_squared(0_end_of_5_2)
+0.0023463560966400002 idle_v(0_5_2_far)
<= 0

c_u_tangents(111)_:
-1 current_of_p(0__3_)
+0.1665362 p(0__3_)
-0.00693357647761 v_squared(0__3_)
+0.00693357647761 idle_v(0_1_3_far)
<= 0

c_u_tangents(112)_:
-1 current_of_p(0__3_)
+0.1513966 p(0__3_)
-0.005730232622889999 v_squared(0__3_)
+0.005730232622889999 idle_v(0_1_3_far)
<= 0

c_u_tangents(113)_:
-1 current_of_p(0__3_)
+0.128687 p(0__3_)
-0.00414008599225 v_squared(0__3_)
+0.00414008599225 idle_v(0_1_3_far)
<= 0

c_u_tangents(114)_:
-1 current_of_p(0__3_)
+0.0984078 p(0__3_)
-0.0024210237752100004 v_squared(0__3_)
+0.0024210237752100004 idle_v(0_1_3_far)
<= 0

c_u_tangents(115)_:
-1 current_of_p(0__3_)
+0.0681284 p(0__3_)
-0.0011603697216400002 v_squared(0__3_)
+0.0011603697216400002 idle_v(0_1_3_far)
<= 0

c_u_tangents(116)_:
-1 current_of_p(0__3_)
+0.0378492 p(0__3_)
-0.00035814048515999997 v_squared(0__3_)
+0.00035814048515999997 idle_v(0_1_3_far)
<= 0

c_u_tangents(117)_:
-1 current_of_p(0__3_)
+0.01513966 p(0__3_)
-5.7302326228899995e-05 v_squared(0__3_)
+5.7302326228899995e-05 idle_v(0_1_3_far)
<= 0

c_u_tangents(118)_:
-1 current_of_p(0__3_)
-0.0227094 p(0__3_)
-0.00012892921209 v_squared(0__3_)
+0.00012892921209 idle_v(0_1_3_far)
<= 0

c_u_tangents(119)_:
-1 current_of_p(0__3_)
-0.0756982 p(0__3_)
-0.0014325543708099998 v_squared(0__3_)
+0.0014325543708099998 idle_v(0_1_3_far)
<= 0

c_u_tangents(120)_:
-1 current_of_p(0__3_)
-0.1816758 p(0__3_)
-0.00825152407641 v_squared(0__3_)
+0.00825152407641 idle_v(0_1_3_far)
<= 0

c_u_tangents(121)_:
-1 current_of_p(0__3_)
-0.45419 p(0__3_)
-0.051572139025 v_squared(0__3_)
+0.051572139025 idle_v(0_1_3_far)
<= 0

c_u_tangents(122)_:
-1 current_of_q(0__3_)
+0.0876776 q(0__3_)
-0.0019218403854399998 v_squared(0__3_)
+0.0019218403854399998 idle_v(0_1_3_far)
<= 0

c_u_tangents(123)_:
-1 current_of_q(0__3_)
+0.079707 q(0__3_)
-0.00158830146225 v_squared(0__3_)
+0.00158830146225 idle_v(0_1_3_far)
<= 0

c_u_tangents(124)_:
-1 current_of_q(0__3_)
+0.067751 q(0__3_)
-0.0011475495002500002 v_squared(0__3_)
+0.0011475495002500002 idle_v(0_1_3_far)
<= 0

c_u_tangents(125)_:
-1 current_of_q(0__3_)
+0.0518096 q(0__3_)
-0.00067105866304 v_squared(0__3_)
+0.00067105866304 idle_v(0_1_3_far)
<= 0

c_u_tangents(126)_:
-1 current_of_q(0__3_)
+0.0358682 q(0__3_)
-0.00032163194281000006 v_squared(0__3_)
+0.00032163194281000006 idle_v(0_1_3_far)
<= 0

c_u_tangents(127)_:
-1 current_of_q(0__3_)
+0.01992674 q(0__3_)
-9.926874175689999e-05 v_squared(0__3_)
+9.926874175689999e-05 idle_v(0_1_3_far)
<= 0

c_u_tangents(128)_:
-1 current_of_q(0__3_)
+0.0079707 q(0__3_)
-1.5883014622500002e-05 v_squared(0__3_)
+1.5883014622500002e-05 idle_v(0_1_3_far)
<= 0

c_u_tangents(129)_:
-1 current_of_q(0__3_)
-0.01195604 q(0__3_)
-3.5736723120399996e-05 v_squared(0__3_)
+3.5736723120399996e-05 idle_v(0_1_3_far)
<= 0

c_u_tangents(130)_:
-1 current_of_q(0__3_)
-0.0398534 q(0__3_)
-0.0003970733728899999 v_squared(0__3_)
+0.0003970733728899999 idle_v(0_1_3_far)
<= 0

c_u_tangents(131)_:
-1 current_of_q(0__3_)
-0.0956484 q(0__3_)
-0.00228715410564 v_squared(0__3_)
+0.00228715410564 idle_v(0_1_3_far)
<= 0

c_u_tangents(132)_:
-1 current_of_q(0__3_)
-0.23912 q(0__3_)
-0.0142945936 v_squared(0__3_)
+0.0142945936 idle_v(0_1_3_far)
<= 0

c_u_tangents(133)_:
-1 current_of_p(0_end_of_3_5)
+0.0596942 p(0_end_of_3_5)
-0.00089084937841 v_squared(0_end_of_3_5)
+0.00089084937841 idle_v(0_3_5_far)
<= 0

c_u_tangents(134)_:
-1 current_of_p(0_end_of_3_5)
+0.0542674 p(0_end_of_3_5)
-0.00073623767569 v_squared(0_end_of_3_5)
+0.00073623767569 idle_v(0_3_5_far)
<= 0

c_u_tangents(135)_:
-1 current_of_p(0_end_of_3_5)
+0.0461274 p(0_end_of_3_5)
-0.00053193425769 v_squared(0_end_of_3_5)
+0.00053193425769 idle_v(0_3_5_far)
<= 0

c_u_tangents(136)_:
-1 current_of_p(0_end_of_3_5)
+0.0352738 p(0_end_of_3_5)
-0.00031106024161 v_squared(0_end_of_3_5)
+0.00031106024161 idle_v(0_3_5_far)
<= 0

c_u_tangents(137)_:
-1 current_of_p(0_end_of_3_5)
+0.0244204 p(0_end_of_3_5)
-0.00014908898403999998 v_squared(0_end_of_3_5)
+0.00014908898403999998 idle_v(0_3_5_far)
<= 0

c_u_tangents(138)_:
-1 current_of_p(0_end_of_3_5)
+0.01356686 p(0_end_of_3_5)
-4.60149225649e-05 v_squared(0_end_of_3_5)
+4.60149225649e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(139)_:
-1 current_of_p(0_end_of_3_5)
+0.00542674 p(0_end_of_3_5)
-7.3623767569000004e-06 v_squared(0_end_of_3_5)
+7.3623767569000004e-06 idle_v(0_3_5_far)
<= 0

c_u_tangents(140)_:
-1 current_of_p(0_end_of_3_5)
-0.00814012 p(0_end_of_3_5)
-1.6565388403600004e-05 v_squared(0_end_of_3_5)
+1.6565388403600004e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(141)_:
-1 current_of_p(0_end_of_3_5)
-0.0271338 p(0_end_of_3_5)
-0.00018406077561 v_squared(0_end_of_3_5)
+0.00018406077561 idle_v(0_3_5_far)
<= 0

c_u_tangents(142)_:
-1 current_of_p(0_end_of_3_5)
-0.065121 p(0_end_of_3_5)
-0.00106018616025 v_squared(0_end_of_3_5)
+0.00106018616025 idle_v(0_3_5_far)
<= 0

c_u_tangents(143)_:
-1 current_of_p(0_end_of_3_5)
-0.1628024 p(0_end_of_3_5)
-0.006626155361440001 v_squared(0_end_of_3_5)
+0.006626155361440001 idle_v(0_3_5_far)
<= 0

c_u_tangents(144)_:
-1 current_of_q(0_end_of_3_5)
+0.0355222 q(0_end_of_3_5)
-0.00031545667320999994 v_squared(0_end_of_3_5)
+0.00031545667320999994 idle_v(0_3_5_far)
<= 0

c_u_tangents(145)_:
-1 current_of_q(0_end_of_3_5)
+0.0322928 q(0_end_of_3_5)
-0.00026070623296000007 v_squared(0_end_of_3_5)
+0.00026070623296000007 idle_v(0_3_5_far)
<= 0

c_u_tangents(146)_:
-1 current_of_q(0_end_of_3_5)
+0.027449 q(0_end_of_3_5)
-0.00018836190025000002 v_squared(0_end_of_3_5)
+0.00018836190025000002 idle_v(0_3_5_far)
<= 0

c_u_tangents(147)_:
-1 current_of_q(0_end_of_3_5)
+0.0209904 q(0_end_of_3_5)
-0.00011014922304 v_squared(0_end_of_3_5)
+0.00011014922304 idle_v(0_3_5_far)
<= 0

c_u_tangents(148)_:
-1 current_of_q(0_end_of_3_5)
+0.01453178 q(0_end_of_3_5)
-5.2793157492099997e-05 v_squared(0_end_of_3_5)
+5.2793157492099997e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(149)_:
-1 current_of_q(0_end_of_3_5)
+0.0080732 q(0_end_of_3_5)
-1.6294139560000004e-05 v_squared(0_end_of_3_5)
+1.6294139560000004e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(150)_:
-1 current_of_q(0_end_of_3_5)
+0.00322928 q(0_end_of_3_5)
-2.6070623296000005e-06 v_squared(0_end_of_3_5)
+2.6070623296000005e-06 idle_v(0_3_5_far)
<= 0

c_u_tangents(151)_:
-1 current_of_q(0_end_of_3_5)
-0.00484392 q(0_end_of_3_5)
-5.8658902416e-06 v_squared(0_end_of_3_5)
+5.8658902416e-06 idle_v(0_3_5_far)
<= 0

c_u_tangents(152)_:
-1 current_of_q(0_end_of_3_5)
-0.01614642 q(0_end_of_3_5)
-6.517671970410001e-05 v_squared(0_end_of_3_5)
+6.517671970410001e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(153)_:
-1 current_of_q(0_end_of_3_5)
-0.0387514 q(0_end_of_3_5)
-0.00037541775048999997 v_squared(0_end_of_3_5)
+0.00037541775048999997 idle_v(0_3_5_far)
<= 0

c_u_tangents(154)_:
-1 current_of_q(0_end_of_3_5)
-0.0968784 q(0_end_of_3_5)
-0.0023463560966400002 v_squared(0_end_of_3_5)
+0.0023463560966400002 idle_v(0_3_5_far)
<= 0

c_u_tangents(155)_:
-1 current_of_p(0__4_)
+0.1790826 p(0__4_)
-0.008017644405690002 v_squared(0__4_)
+0.008017644405690002 idle_v(0_4_2_far)
<= 0

c_u_tangents(156)_:
-1 current_of_p(0__4_)
+0.1628024 p(0__4_)
-0.006626155361440001 v_squared(0__4_)
+0.006626155361440001 idle_v(0_4_2_far)
<= 0

c_u_tangents(157)_:
-1 current_of_p(0__4_)
+0.138382 p(0__4_)
-0.004787394481000001 v_squared(0__4_)
+0.004787394481000001 idle_v(0_4_2_far)
<= 0

c_u_tangents(158)_:
-1 current_of_p(0__4_)
+0.1058216 p(0__4_)
-0.00279955275664 v_squared(0__4_)
+0.00279955275664 idle_v(0_4_2_far)
<= 0

c_u_tangents(159)_:
-1 current_of_p(0__4_)
+0.073261 p(0__4_)
-0.0013417935302500001 v_squared(0__4_)
+0.0013417935302500001 idle_v(0_4_2_far)
<= 0

c_u_tangents(160)_:
-1 current_of_p(0__4_)
+0.0407006 p(0__4_)
-0.00041413471009000007 v_squared(0__4_)
+0.00041413471009000007 idle_v(0_4_2_far)
<= 0

c_u_tangents(161)_:
-1 current_of_p(0__4_)
+0.01628024 p(0__4_)
-6.626155361440002e-05 v_squared(0__4_)
+6.626155361440002e-05 idle_v(0_4_2_far)
<= 0

c_u_tangents(162)_:
-1 current_of_p(0__4_)
-0.0244204 p(0__4_)
-0.00014908898403999998 v_squared(0__4_)
+0.00014908898403999998 idle_v(0_4_2_far)
<= 0

c_u_tangents(163)_:
-1 current_of_p(0__4_)
-0.0814012 p(0__4_)
-0.0016565388403600003 v_squared(0__4_)
+0.0016565388403600003 idle_v(0_4_2_far)
<= 0

c_u_tangents(164)_:
-1 current_of_p(0__4_)
-0.195363 p(0__4_)
-0.009541675442250002 v_squared(0__4_)
+0.009541675442250002 idle_v(0_4_2_far)
<= 0

c_u_tangents(165)_:
-1 current_of_p(0__4_)
-0.488408 p(0__4_)
-0.059635593616 v_squared(0__4_)
+0.059635593616 idle_v(0_4_2_far)
<= 0

c_u_tangents(166)_:
-1 current_of_q(0__4_)
+0.1065664 q(0__4_)
-0.0028390994022400003 v_squared(0__4_)
+0.0028390994022400003 idle_v(0_4_2_far)
<= 0

c_u_tangents(167)_:
-1 current_of_q(0__4_)
+0.0968784 q(0__4_)
-0.0023463560966400002 v_squared(0__4_)
+0.0023463560966400002 idle_v(0_4_2_far)
<= 0

c_u_tangents(168)_:
-1 current_of_q(0__4_)
+0.0823468 q(0__4_)
-0.0016952488675599999 v_squared(0__4_)
+0.0016952488675599999 idle_v(0_4_2_far)
<= 0

c_u_tangents(169)_:
-1 current_of_q(0__4_)
+0.062971 q(0__4_)
-0.0009913367102499999 v_squared(0__4_)
+0.0009913367102499999 idle_v(0_4_2_far)
<= 0

c_u_tangents(170)_:
-1 current_of_q(0__4_)
+0.0435954 q(0__4_)
-0.00047513972529 v_squared(0__4_)
+0.00047513972529 idle_v(0_4_2_far)
<= 0

c_u_tangents(171)_:
-1 current_of_q(0__4_)
+0.0242196 q(0__4_)
-0.00014664725604000001 v_squared(0__4_)
+0.00014664725604000001 idle_v(0_4_2_far)
<= 0

c_u_tangents(172)_:
-1 current_of_q(0__4_)
+0.00968784 q(0__4_)
-2.34635609664e-05 v_squared(0__4_)
+2.34635609664e-05 idle_v(0_4_2_far)
<= 0

c_u_tangents(173)_:
-1 current_of_q(0__4_)
-0.01453178 q(0__4_)
-5.2793157492099997e-05 v_squared(0__4_)
+5.2793157492099997e-05 idle_v(0_4_2_far)
<= 0

c_u_tangents(174)_:
-1 current_of_q(0__4_)
-0.0484392 q(0__4_)
-0.0005865890241600001 v_squared(0__4_)
+0.0005865890241600001 idle_v(0_4_2_far)
<= 0

c_u_tangents(175)_:
-1 current_of_q(0__4_)
-0.1162542 q(0__4_)
-0.00337875975441 v_squared(0__4_)
+0.00337875975441 idle_v(0_4_2_far)
<= 0

c_u_tangents(176)_:
-1 current_of_q(0__4_)
-0.290636 q(0__4_)
-0.021117321124 v_squared(0__4_)
+0.021117321124 idle_v(0_4_2_far)
<= 0

c_u_tangents(177)_:
-1 current_of_p(0__5_)
+0.1790826 p(0__5_)
-0.008017644405690002 v_squared(0__5_)
+0.008017644405690002 idle_v(0_4_5_far)
<= 0

c_u_tangents(178)_:
-1 current_of_p(0__5_)
+0.1628024 p(0__5_)
-0.006626155361440001 v_squared(0__5_)
+0.006626155361440001 idle_v(0_4_5_far)
<= 0

c_u_tangents(179)_:
-1 current_of_p(0__5_)
+0.138382 p(0__5_)
-0.004787394481000001 v_squared(0__5_)
+0.004787394481000001 idle_v(0_4_5_far)
<= 0

c_u_tangents(180)_:
-1 current_of_p(0__5_)
+0.1058216 p(0__5_)
-0.00279955275664 v_squared(0__5_)
+0.00279955275664 idle_v(0_4_5_far)
<= 0

c_u_tangents(181)_:
-1 current_of_p(0__5_)
+0.073261 p(0__5_)
-0.0013417935302500001 v_squared(0__5_)
+0.0013417935302500001 idle_v(0_4_5_far)
<= 0

c_u_tangents(182)_:
-1 current_of_p(0__5_)
+0.0407006 p(0__5_)
-0.00041413471009000007 v_squared(0__5_)
+0.00041413471009000007 idle_v(0_4_5_far)
<= 0

c_u_tangents(183)_:
-1 current_of_p(0__5_)
+0.01628024 p(0__5_)
-6.626155361440002e-05 v_squared(0__5_)
+6.626155361440002e-05 idle_v(0_4_5_far)
<= 0

c_u_tangents(184)_:
-1 current_of_p(0__5_)
-0.0244204 p(0__5_)
-0.00014908898403999998 v_squared(0__5_)
+0.00014908898403999998 idle_v(0_4_5_far)
<= 0

c_u_tangents(185)_:
-1 current_of_p(0__5_)
-0.0814012 p(0__5_)
-0.0016565388403600003 v_squared(0__5_)
+0.0016565388403600003 idle_v(0_4_5_far)
<= 0

c_u_tangents(186)_:
-1 current_of_p(0__5_)
-0.195363 p(0__5_)
-0.009541675442250002 v_squared(0__5_)
+0.009541675442250002 idle_v(0_4_5_far)
<= 0

c_u_tangents(187)_:
-1 current_of_p(0__5_)
-0.488408 p(0__5_)
-0.059635593616 v_squared(0__5_)
+0.059635593616 idle_v(0_4_5_far)
<= 0

c_u_tangents(188)_:
-1 current_of_q(0__5_)
+0.1065664 q(0__5_)
-0.0028390994022400003 v_squared(0__5_)
+0.0028390994022400003 idle_v(0_4_5_far)
<= 0

c_u_tangents(189)_:
-1 current_of_q(0__5_)
+0.0968784 q(0__5_)
-0.0023463560966400002 v_squared(0__5_)
+0.0023463560966400002 idle_v(0_4_5_far)
<= 0

c_u_tangents(190)_:
-1 current_of_q(0__5_)
+0.0823468 q(0__5_)
-0.0016952488675599999 v_squared(0__5_)
+0.0016952488675599999 idle_v(0_4_5_far)
<= 0

c_u_tangents(191)_:
-1 current_of_q(0__5_)
+0.062971 q(0__5_)
-0.0009913367102499999 v_squared(0__5_)
+0.0009913367102499999 idle_v(0_4_5_far)
<= 0

c_u_tangents(192)_:
-1 current_of_q(0__5_)
+0.0435954 q(0__5_)
-0.00047513972529 v_squared(0__5_)
+0.00047513972529 idle_v(0_4_5_far)
<= 0

c_u_tangents(193)_:
-1 current_of_q(0__5_)
+0.0242196 q(0__5_)
-0.00014664725604000001 v_squared(0__5_)
+0.00014664725604000001 idle_v(0_4_5_far)
<= 0

c_u_tangents(194)_:
-1 current_of_q(0__5_)
+0.00968784 q(0__5_)
-2.34635609664e-05 v_squared(0__5_)
+2.34635609664e-05 idle_v(0_4_5_far)
<= 0

c_u_tangents(195)_:
-1 current_of_q(0__5_)
-0.01453178 q(0__5_)
-5.2793157492099997e-05 v_squared(0__5_)
+5.2793157492099997e-05 idle_v(0_4_5_far)
<= 0

c_u_tangents(196)_:
-1 current_of_q(0__5_)
-0.0484392 q(0__5_)
-0.0005865890241600001 v_squared(0__5_)
+0.0005865890241600001 idle_v(0_4_5_far)
<= 0

c_u_tangents(197)_:
-1 current_of_q(0__5_)
-0.1162542 q(0__5_)
-0.00337875975441 v_squared(0__5_)
+0.00337875975441 idle_v(0_4_5_far)
<= 0

c_u_tangents(198)_:
-1 current_of_q(0__5_)
-0.290636 q(0__5_)
-0.021117321124 v_squared(0__5_)
+0.021117321124 idle_v(0_4_5_far)
<= 0

c_u_tangents(199)_:
-1 current_of_p(0_end_of_5_2)
+0.1790826 p(0_end_of_5_2)
-0.008017644405690002 v_squared(0_end_of_5_2)
+0.008017644405690002 idle_v(0_5_2_far)
<= 0

c_u_tangents(200)_:
-1 current_of_p(0_end_of_5_2)
+0.1628024 p(0_end_of_5_2)
-0.006626155361440001 v_squared(0_end_of_5_2)
+0.006626155361440001 idle_v(0_5_2_far)
<= 0

c_u_tangents(201)_:
-1 current_of_p(0_end_of_5_2)
+0.138382 p(0_end_of_5_2)
-0.004787394481000001 v_squared(0_end_of_5_2)
+0.004787394481000001 idle_v(0_5_2_far)
<= 0

c_u_tangents(202)_:
-1 current_of_p(0_end_of_5_2)
+0.1058216 p(0_end_of_5_2)
-0.00279955275664 v_squared(0_end_of_5_2)
+0.00279955275664 idle_v(0_5_2_far)
<= 0

c_u_tangents(203)_:
-1 current_of_p(0_end_of_5_2)
+0.073261 p(0_end_of_5_2)
-0.0013417935302500001 v_squared(0_end_of_5_2)
+0.0013417935302500001 idle_v(0_5_2_far)
<= 0

c_u_tangents(204)_:
-1 current_of_p(0_end_of_5_2)
+0.0407006 p(0_end_of_5_2)
-0.00041413471009000007 v_squared(0_end_of_5_2)
+0.00041413471009000007 idle_v(0_5_2_far)
<= 0

c_u_tangents(205)_:
-1 current_of_p(0_end_of_5_2)
+0.01628024 p(0_end_of_5_2)
-6.626155361440002e-05 v_squared(0_end_of_5_2)
+6.626155361440002e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(206)_:
-1 current_of_p(0_end_of_5_2)
-0.0244204 p(0_end_of_5_2)
-0.00014908898403999998 v_squared(0_end_of_5_2)
+0.00014908898403999998 idle_v(0_5_2_far)
<= 0

c_u_tangents(207)_:
-1 current_of_p(0_end_of_5_2)
-0.0814012 p(0_end_of_5_2)
-0.0016565388403600003 v_squared(0_end_of_5_2)
+0.0016565388403600003 idle_v(0_5_2_far)
<= 0

c_u_tangents(208)_:
-1 current_of_p(0_end_of_5_2)
-0.195363 p(0_end_of_5_2)
-0.009541675442250002 v_squared(0_end_of_5_2)
+0.009541675442250002 idle_v(0_5_2_far)
<= 0

c_u_tangents(209)_:
-1 current_of_p(0_end_of_5_2)
-0.488408 p(0_end_of_5_2)
-0.059635593616 v_squared(0_end_of_5_2)
+0.059635593616 idle_v(0_5_2_far)
<= 0

c_u_tangents(210)_:
-1 current_of_q(0_end_of_5_2)
+0.1065664 q(0_end_of_5_2)
-0.0028390994022400003 v_squared(0_end_of_5_2)
+0.0028390994022400003 idle_v(0_5_2_far)
<= 0

c_u_tangents(211)_:
-1 current_of_q(0_end_of_5_2)
+0.0968784 q(0_end_of_5_2)
-0.0023463560966400002 v_squared(0_end_of_5_2)
+0.0023463560966400002 idle_v(0_5_2_far)
<= 0

c_u_tangents(212)_:
-1 current_of_q(0_end_of_5_2)
+0.0823468 q(0_end_of_5_2)
-0.0016952488675599999 v_squared(0_end_of_5_2)
+0.0016952488675599999 idle_v(0_5_2_far)
<= 0

c_u_tangents(213)_:
-1 current_of_q(0_end_of_5_2)
+0.062971 q(0_end_of_5_2)
-0.0009913367102499999 v_squared(0_end_of_5_2)
+0.0009913367102499999 idle_v(0_5_2_far)
<= 0

c_u_tangents(214)_:
-1 current_of_q(0_end_of_5_2)
+0.0435954 q(0_end_of_5_2)
-0.00047513972529 v_squared(0_end_of_5_2)
+0.00047513972529 idle_v(0_5_2_far)
<= 0

c_u_tangents(215)_:
-1 current_of_q(0_end_of_5_2)
+0.0242196 q(0_end_of_5_2)
-0.00014664725604000001 v_squared(0_end_of_5_2)
+0.00014664725604000001 idle_v(0_5_2_far)
<= 0

c_u_tangents(216)_:
-1 current_of_q(0_end_of_5_2)
+0.00968784 q(0_end_of_5_2)
-2.34635609664e-05 v_squared(0_end_of_5_2)
+2.34635609664e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(217)_:
-1 current_of_q(0_end_of_5_2)
-0.01453178 q(0_end_of_5_2)
-5.2793157492099997e-05 v_squared(0_end_of_5_2)
+5.2793157492099997e-05 idle_v(0_5_2_far)
<= 0

c_u_tangents(218)_:
-1 current_of_q(0_end_of_5_2)
-0.0484392 q(0_end_of_5_2)
-0.0005865890241600001 v_squared(0_end_of_5_2)
+0.0005865890241600001 idle_v(0_5_2_far)
<= 0

c_u_tangents(219)_:
-1 current_of_q(0_end_of_5_2)
-0.1162542 q(0_end_of_5_2)
-0.00337875975441 v_squared(0_end_of_5_2)
+0.00337875975441 idle_v(0_5_2_far)
<= 0

c_u_tangents(220)_:
-1 current_of_q(0_end_of_5_2)
-0.290636 q(0_end_of_5_2)
-0.021117321124 v_squared(0_end_of_5_2)
+0.021117321124 idle_v(0_5_2_far)
<= 0

c_u_tangents(221)_:
-1 current_of_p(0__3_)
+0.1790826 p(0__3_)
-0.008017644405690002 v_squared(0__3_)
+0.008017644405690002 idle_v(0_1_3_far)
<= 0

c_u_tangents(222)_:
-1 current_of_p(0__3_)
+0.1628024 p(0__3_)
-0.006626155361440001 v_squared(0__3_)
+0.006626155361440001 idle_v(0_1_3_far)
<= 0

c_u_tangents(223)_:
-1 current_of_p(0__3_)
+0.138382 p(0__3_)
-0.004787394481000001 v_squared(0__3_)
+0.004787394481000001 idle_v(0_1_3_far)
<= 0

c_u_tangents(224)_:
-1 current_of_p(0__3_)
+0.1058216 p(0__3_)
-0.00279955275664 v_squared(0__3_)
+0.00279955275664 idle_v(0_1_3_far)
<= 0

c_u_tangents(225)_:
-1 current_of_p(0__3_)
+0.073261 p(0__3_)
-0.0013417935302500001 v_squared(0__3_)
+0.0013417935302500001 idle_v(0_1_3_far)
<= 0

c_u_tangents(226)_:
-1 current_of_p(0__3_)
+0.0407006 p(0__3_)
-0.00041413471009000007 v_squared(0__3_)
+0.00041413471009000007 idle_v(0_1_3_far)
<= 0

c_u_tangents(227)_:
-1 current_of_p(0__3_)
+0.01628024 p(0__3_)
-6.626155361440002e-05 v_squared(0__3_)
+6.626155361440002e-05 idle_v(0_1_3_far)
<= 0

c_u_tangents(228)_:
-1 current_of_p(0__3_)
-0.0244204 p(0__3_)
-0.00014908898403999998 v_squared(0__3_)
+0.00014908898403999998 idle_v(0_1_3_far)
<= 0

c_u_tangents(229)_:
-1 current_of_p(0__3_)
-0.0814012 p(0__3_)
-0.0016565388403600003 v_squared(0__3_)
+0.0016565388403600003 idle_v(0_1_3_far)
<= 0

c_u_tangents(230)_:
-1 current_of_p(0__3_)
-0.195363 p(0__3_)
-0.009541675442250002 v_squared(0__3_)
+0.009541675442250002 idle_v(0_1_3_far)
<= 0

c_u_tangents(231)_:
-1 current_of_p(0__3_)
-0.488408 p(0__3_)
-0.059635593616 v_squared(0__3_)
+0.059635593616 idle_v(0_1_3_far)
<= 0

c_u_tangents(232)_:
-1 current_of_q(0__3_)
+0.1065664 q(0__3_)
-0.0028390994022400003 v_squared(0__3_)
+0.0028390994022400003 idle_v(0_1_3_far)
<= 0

c_u_tangents(233)_:
-1 current_of_q(0__3_)
+0.0968784 q(0__3_)
-0.0023463560966400002 v_squared(0__3_)
+0.0023463560966400002 idle_v(0_1_3_far)
<= 0

c_u_tangents(234)_:
-1 current_of_q(0__3_)
+0.0823468 q(0__3_)
-0.0016952488675599999 v_squared(0__3_)
+0.0016952488675599999 idle_v(0_1_3_far)
<= 0

c_u_tangents(235)_:
-1 current_of_q(0__3_)
+0.062971 q(0__3_)
-0.0009913367102499999 v_squared(0__3_)
+0.0009913367102499999 idle_v(0_1_3_far)
<= 0

c_u_tangents(236)_:
-1 current_of_q(0__3_)
+0.0435954 q(0__3_)
-0.00047513972529 v_squared(0__3_)
+0.00047513972529 idle_v(0_1_3_far)
<= 0

c_u_tangents(237)_:
-1 current_of_q(0__3_)
+0.0242196 q(0__3_)
-0.00014664725604000001 v_squared(0__3_)
+0.00014664725604000001 idle_v(0_1_3_far)
<= 0

c_u_tangents(238)_:
-1 current_of_q(0__3_)
+0.00968784 q(0__3_)
-2.34635609664e-05 v_squared(0__3_)
+2.34635609664e-05 idle_v(0_1_3_far)
<= 0

c_u_tangents(239)_:
-1 current_of_q(0__3_)
-0.01453178 q(0__3_)
-5.2793157492099997e-05 v_squared(0__3_)
+5.2793157492099997e-05 idle_v(0_1_3_far)
<= 0

c_u_tangents(240)_:
-1 current_of_q(0__3_)
-0.0484392 q(0__3_)
-0.0005865890241600001 v_squared(0__3_)
+0.0005865890241600001 idle_v(0_1_3_far)
<= 0

c_u_tangents(241)_:
-1 current_of_q(0__3_)
-0.1162542 q(0__3_)
-0.00337875975441 v_squared(0__3_)
+0.00337875975441 idle_v(0_1_3_far)
<= 0

c_u_tangents(242)_:
-1 current_of_q(0__3_)
-0.290636 q(0__3_)
-0.021117321124 v_squared(0__3_)
+0.021117321124 idle_v(0_1_3_far)
<= 0

c_u_tangents(243)_:
-1 current_of_p(0_end_of_3_5)
+0.1790826 p(0_end_of_3_5)
-0.008017644405690002 v_squared(0_end_of_3_5)
+0.008017644405690002 idle_v(0_3_5_far)
<= 0

c_u_tangents(244)_:
-1 current_of_p(0_end_of_3_5)
+0.1628024 p(0_end_of_3_5)
-0.006626155361440001 v_squared(0_end_of_3_5)
+0.006626155361440001 idle_v(0_3_5_far)
<= 0

c_u_tangents(245)_:
-1 current_of_p(0_end_of_3_5)
+0.138382 p(0_end_of_3_5)
-0.004787394481000001 v_squared(0_end_of_3_5)
+0.004787394481000001 idle_v(0_3_5_far)
<= 0

c_u_tangents(246)_:
-1 current_of_p(0_end_of_3_5)
+0.1058216 p(0_end_of_3_5)
-0.00279955275664 v_squared(0_end_of_3_5)
+0.00279955275664 idle_v(0_3_5_far)
<= 0

c_u_tangents(247)_:
-1 current_of_p(0_end_of_3_5)
+0.073261 p(0_end_of_3_5)
-0.0013417935302500001 v_squared(0_end_of_3_5)
+0.0013417935302500001 idle_v(0_3_5_far)
<= 0

c_u_tangents(248)_:
-1 current_of_p(0_end_of_3_5)
+0.0407006 p(0_end_of_3_5)
-0.00041413471009000007 v_squared(0_end_of_3_5)
+0.00041413471009000007 idle_v(0_3_5_far)
<= 0

c_u_tangents(249)_:
-1 current_of_p(0_end_of_3_5)
+0.01628024 p(0_end_of_3_5)
-6.626155361440002e-05 v_squared(0_end_of_3_5)
+6.626155361440002e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(250)_:
-1 current_of_p(0_end_of_3_5)
-0.0244204 p(0_end_of_3_5)
-0.00014908898403999998 v_squared(0_end_of_3_5)
+0.00014908898403999998 idle_v(0_3_5_far)
<= 0

c_u_tangents(251)_:
-1 current_of_p(0_end_of_3_5)
-0.0814012 p(0_end_of_3_5)
-0.0016565388403600003 v_squared(0_end_of_3_5)
+0.0016565388403600003 idle_v(0_3_5_far)
<= 0

c_u_tangents(252)_:
-1 current_of_p(0_end_of_3_5)
-0.195363 p(0_end_of_3_5)
-0.009541675442250002 v_squared(0_end_of_3_5)
+0.009541675442250002 idle_v(0_3_5_far)
<= 0

c_u_tangents(253)_:
-1 current_of_p(0_end_of_3_5)
-0.488408 p(0_end_of_3_5)
-0.059635593616 v_squared(0_end_of_3_5)
+0.059635593616 idle_v(0_3_5_far)
<= 0

c_u_tangents(254)_:
-1 current_of_q(0_end_of_3_5)
+0.1065664 q(0_end_of_3_5)
-0.0028390994022400003 v_squared(0_end_of_3_5)
+0.0028390994022400003 idle_v(0_3_5_far)
<= 0

c_u_tangents(255)_:
-1 current_of_q(0_end_of_3_5)
+0.0968784 q(0_end_of_3_5)
-0.0023463560966400002 v_squared(0_end_of_3_5)
+0.0023463560966400002 idle_v(0_3_5_far)
<= 0

c_u_tangents(256)_:
-1 current_of_q(0_end_of_3_5)
+0.0823468 q(0_end_of_3_5)
-0.0016952488675599999 v_squared(0_end_of_3_5)
+0.0016952488675599999 idle_v(0_3_5_far)
<= 0

c_u_tangents(257)_:
-1 current_of_q(0_end_of_3_5)
+0.062971 q(0_end_of_3_5)
-0.0009913367102499999 v_squared(0_end_of_3_5)
+0.0009913367102499999 idle_v(0_3_5_far)
<= 0

c_u_tangents(258)_:
-1 current_of_q(0_end_of_3_5)
+0.0435954 q(0_end_of_3_5)
-0.00047513972529 v_squared(0_end_of_3_5)
+0.00047513972529 idle_v(0_3_5_far)
<= 0

c_u_tangents(259)_:
-1 current_of_q(0_end_of_3_5)
+0.0242196 q(0_end_of_3_5)
-0.00014664725604000001 v_squared(0_end_of_3_5)
+0.00014664725604000001 idle_v(0_3_5_far)
<= 0

c_u_tangents(260)_:
-1 current_of_q(0_end_of_3_5)
+0.00968784 q(0_end_of_3_5)
-2.34635609664e-05 v_squared(0_end_of_3_5)
+2.34635609664e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(261)_:
-1 current_of_q(0_end_of_3_5)
-0.01453178 q(0_end_of_3_5)
-5.2793157492099997e-05 v_squared(0_end_of_3_5)
+5.2793157492099997e-05 idle_v(0_3_5_far)
<= 0

c_u_tangents(262)_:
-1 current_of_q(0_end_of_3_5)
-0.0484392 q(0_end_of_3_5)
-0.0005865890241600001 v_squared(0_end_of_3_5)
+0.0005865890241600001 idle_v(0_3_5_far)
<= 0

c_u_tangents(263)_:
-1 current_of_q(0_end_of_3_5)
-0.1162542 q(0_end_of_3_5)
-0.00337875975441 v_squared(0_end_of_3_5)
+0.00337875975441 idle_v(0_3_5_far)
<= 0

c_u_tangents(264)_:
-1 current_of_q(0_end_of_3_5)
-0.290636 q(0_end_of_3_5)
-0.021117321124 v_squared(0_end_of_3_5)
+0.021117321124 idle_v(0_3_5_far)
<= 0

c_u_tangents(265)_:
-1 current_of_p(0__1_)
+0.612406 p(0__1_)
-0.093760277209 v_squared(0__1_)
+0.093760277209 idle_v(0_1_0_far)
<= 0

c_u_tangents(266)_:
-1 current_of_q(0__1_)
+0.368128 q(0__1_)
-0.033879556096000005 v_squared(0__1_)
+0.033879556096000005 idle_v(0_1_0_far)
<= 0

c_u_tangents(267)_:
-1 current_of_p(0__2_)
+0.0768932 p(0__2_)
-0.0014781410515599998 v_squared(0__2_)
+0.0014781410515599998 idle_v(0_1_2_far)
<= 0

c_u_tangents(268)_:
-1 current_of_q(0__2_)
+0.0987412 q(0__2_)
-0.0024374561443600003 v_squared(0__2_)
+0.0024374561443600003 idle_v(0_1_2_far)
<= 0

c_u_tangents(269)_:
-1 current_of_q(0__5_)
-0.0330932 q(0__5_)
-0.00027378997156000007 v_squared(0__5_)
+0.00027378997156000007 idle_v(0_4_5_far)
<= 0

c_u_tangents(270)_:
-1 current_of_p(0__3_)
+0.359606 p(0__3_)
-0.032329118808999996 v_squared(0__3_)
+0.032329118808999996 idle_v(0_1_3_far)
<= 0

c_u_tangents(271)_:
-1 current_of_q(0__3_)
+0.18234 q(0__3_)
-0.008311968900000001 v_squared(0__3_)
+0.008311968900000001 idle_v(0_1_3_far)
<= 0

c_u_tangents(272)_:
-1 current_of_p(0_end_of_3_5)
+0.1882892 p(0_end_of_3_5)
-0.008863205709159999 v_squared(0_end_of_3_5)
+0.008863205709159999 idle_v(0_3_5_far)
<= 0

c_u_tangents(273)_:
-1 current_of_q(0_end_of_3_5)
+0.0924698 q(0_end_of_3_5)
-0.00213766597801 v_squared(0_end_of_3_5)
+0.00213766597801 idle_v(0_3_5_far)
<= 0

c_u_tangents(274)_:
-1 current_of_p(0__1_)
+0.612948 p(0__1_)
-0.09392631267600002 v_squared(0__1_)
+0.09392631267600002 idle_v(0_1_0_far)
<= 0

c_u_tangents(275)_:
-1 current_of_q(0__1_)
+0.369866 q(0__1_)
-0.03420021448899999 v_squared(0__1_)
+0.03420021448899999 idle_v(0_1_0_far)
<= 0

c_u_tangents(276)_:
-1 current_of_p(0__5_)
-0.0809716 p(0__5_)
-0.00163910000164 v_squared(0__5_)
+0.00163910000164 idle_v(0_4_5_far)
<= 0

bounds
   0 <= current_of_p(0__1_) <= +inf
   0 <= current_of_p(0__2_) <= +inf
   0 <= current_of_p(0__4_) <= +inf
   0 <= current_of_p(0__5_) <= +inf
   0 <= current_of_p(0_end_of_5_2) <= +inf
   0 <= current_of_p(0__3_) <= +inf
   0 <= current_of_p(0_end_of_3_5) <= +inf
   0 <= current_of_q(0__1_) <= +inf
   0 <= current_of_q(0__2_) <= +inf
   0 <= current_of_q(0__4_) <= +inf
   0 <= current_of_q(0__5_) <= +inf
   0 <= current_of_q(0_end_of_5_2) <= +inf
   0 <= current_of_q(0__3_) <= +inf
   0 <= current_of_q(0_end_of_3_5) <= +inf
   -inf <= p(0__1_) <= +inf
   -inf <= p(0__2_) <= +inf
   -inf <= p(0__4_) <= +inf
   -inf <= p(0__5_) <= +inf
   -inf <= p(0_end_of_5_2) <= +inf
   -inf <= p(0__3_) <= +inf
   -inf <= p(0_end_of_3_5) <= +inf
   -inf <= tie_p(0_3_5) <= +inf
   -inf <= tie_p(0_5_2) <= +inf
   -inf <= q(0__1_) <= +inf
   -inf <= q(0__2_) <= +inf
   -inf <= q(0__4_) <= +inf
   -inf <= q(0__5_) <= +inf
   -inf <= q(0_end_of_5_2) <= +inf
   -inf <= q(0__3_) <= +inf
   -inf <= q(0_end_of_3_5) <= +inf
   -inf <= tie_q(0_3_5) <= +inf
   -inf <= tie_q(0_5_2) <= +inf
   1.0 <= v_squared(0__0_) <= 1.0
   0.25 <= v_squared(0__1_) <= 1.0
   0.25 <= v_squared(0__2_) <= 1.0
   0.25 <= v_squared(0__4_) <= 1.0
   0.25 <= v_squared(0__5_) <= 1.0
   0.25 <= v_squared(0_end_of_5_2) <= 1.0
   0.25 <= v_squared(0__3_) <= 1.0
   0.25 <= v_squared(0_end_of_3_5) <= 1.0
   0 <= feeds(1_0_forward) <= 1
   0 <= feeds(1_0_backward) <= 1
   0 <= feeds(1_2_forward) <= 1
   0 <= feeds(1_2_backward) <= 1
   0 <= feeds(1_3_forward) <= 1
   0 <= feeds(1_3_backward) <= 1
   0 <= feeds(3_5_forward) <= 1
   0 <= feeds(3_5_backward) <= 1
   0 <= feeds(4_2_forward) <= 1
   0 <= feeds(4_2_backward) <= 1
   0 <= feeds(4_5_forward) <= 1
   0 <= feeds(4_5_backward) <= 1
   0 <= feeds(5_2_forward) <= 1
   0 <= feeds(5_2_backward) <= 1
   0 <= closed(1_0) <= 1
   0 <= closed(1_2) <= 1
   0 <= closed(1_3) <= 1
   0 <= closed(3_5) <= 1
   0 <= closed(4_2) <= 1
   0 <= closed(5_2) <= 1
   -inf <= tokens(1_0) <= +inf
   -inf <= tokens(1_2) <= +inf
   -inf <= tokens(1_3) <= +inf
   -inf <= tokens(3_5) <= +inf
   -inf <= tokens(4_2) <= +inf
   -inf <= tokens(4_5) <= +inf
   -inf <= tokens(5_2) <= +inf
   0 <= idle_v(0_1_0_far) <= +inf
   0 <= idle_v(0_1_2_far) <= +inf
   0 <= idle_v(0_1_3_far) <= +inf
   0 <= idle_v(0_3_5_far) <= +inf
   0 <= idle_v(0_4_2_far) <= +inf
   0 <= idle_v(0_4_5_far) <= +inf
   0 <= idle_v(0_5_2_far) <= +inf
binary
  feeds(1_0_forward)
  feeds(1_0_backward)
  feeds(1_2_forward)
  feeds(1_2_backward)
  feeds(1_3_forward)
  feeds(1_3_backward)
  feeds(3_5_forward)
  feeds(3_5_backward)
  feeds(4_2_forward)
  feeds(4_2_backward)
  feeds(4_5_forward)
  feeds(4_5_backward)
  feeds(5_2_forward)
  feeds(5_2_backward)
  closed(1_0)
  closed(1_2)
  closed(1_3)
  closed(3_5)
  closed(4_2)
  closed(5_2)
end

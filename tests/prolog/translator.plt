:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module(library(chrg/operators)).
:- use_module(library(chrg/state)).
:- use_module(library(chrg/diagnostics)).
:- use_module(library(chrg/declarations)).
:- use_module(library(chrg/rules)).
:- use_module(library(chrg/name_checks)).

%!  translation(+Options, +Rule, -ChrRules) is semidet.
%
%   Rule has no problem, and means ChrRules.

translation(Options, Rule, ChrRules) :-
    with_state(( set_current_term(at(0, 1, 0, 0), []),
                 declare_predefined,
                 declaration((chrg_symbols a/0, b/0, c/0, x/0, y/0, w/1)),
                 declaration((chr_constraint k/0, h/1)),
                 maplist(declaration, Options),
                 translate_rule(Rule, Rules),
                 \+ has_problems,
                 maplist(chr_rule, Rules, ChrRules)
               )).

%!  same_rules(+Found, +Expected) is semidet.

same_rules(Found, Expected) :-
    maplist(=@=, Found, Expected).

% means(Rule, ChrRules)
means((a, [t], w(_) ::> x), [(a(I,J), token(J,K,t), w(K,L,_) ==> x(I,L))]).
means((a, b <:> x), [(a(I,J), b(J,K) <=> x(I,K))]).
means((a, !b, c <:> x), [(b(J,K) \ a(I,J), c(K,L) <=> x(I,L))]).
means(({!k}, a, {h(V)} <:> w(V)), [(k \ a(I,J), h(V) <=> w(I,J,V))]).
means((a, [], b ::> x), [(a(I,J), b(J,K) ==> x(I,K))]).
means((a, b ::> x, {h(1)}, [t]), [(a(I,J), b(J,K) ==> x(I,K), h(1), token(I,K,t))]).
means((w(N) ::> (N > 1 -> x ; y)), [(w(I,J,N) ==> (N > 1 -> x(I,J) ; y(I,J)))]).
means((w(N) ::> {N > 1} | x), [(w(I,J,N) ==> N > 1 | x(I,J))]).
% Contexts
means((a -\ b /- c ::> x), [(a(_,I), b(I,J), c(J,_) ==> x(I,J))]).
means((a -\ !y, b /- c <:> x), [(a(_,I), c(K,_), y(I,J) \ b(J,K) <=> x(I,K))]).
means((!a -\ b <:> x), [(a(_,I) \ b(I,J) <=> x(I,J))]).
means(((a ; [t]) -\ b /- (c ; y) ::> x),
      [ (a(_,I), b(I,J), c(J,_) ==> x(I,J)), (a(_,I), b(I,J), y(J,_) ==> x(I,J)),
        (token(_,I,t), b(I,J), c(J,_) ==> x(I,J)), (token(_,I,t), b(I,J), y(J,_) ==> x(I,J))
      ]).
% Gaps and parallel match
means((a, ..., b ::> x), [(a(I,J), b(K,L) ==> J =< K | x(I,L))]).
means((a, 1...3, b ::> x), [(a(I,J), b(K,L) ==> D is K-J, 1 =< D, D =< 3 | x(I,L))]).
means((a, ...2, b ::> x), [(a(I,J), b(K,L) ==> 2 is K-J | x(I,L))]).
means((a, ...N, b ::> w(N)), [(a(I,J), b(K,L) ==> N is K-J | w(I,L,N))]).
means((a, ...N, b ::> N > 1 | x), [(a(I,J), b(K,L) ==> N is K-J, N > 1 | x(I,L))]).
means((a, 0...M, b ::> M = 2 | x),
      [(a(I,J), b(K,L) ==> M = 2, D is K-J, 0 =< D, D =< M | x(I,L))]).
means((a, ... -\ b ::> x), [(a(_,H), b(I,J) ==> H =< I | x(I,J))]).
means((c -\ a, ... /- b ::> x), [(c(_,I), a(I,J), b(K,_) ==> J =< K | x(I,K))]).
means((!w(_) $$ ..., w(_), ... <:> true), [(w(I,J,_) \ w(K,L,_) <=> I =< K, L =< J | true)]).
means((all $$ a, ... ::> x), [(all(I,L), a(I,J) ==> J =< L | x(I,L))]).
% Explicit boundaries
means((w(_):(0,_) <:> x), [(w(0,J,_) <=> x(0,J))]).
means((a:(I,I) ::> x), [(a(I,I) ==> x(I,I))]).
means((a:R, b:(_,K) ::> x:R, y:(K,K), w(R)),
      [(a(I,J), b(J,K) ==> x(I,J), y(K,K), w(I,K,(I,J)))]).
% Optional elements
means((a, optional([T], T = none) ::> w(T)),
      [(a(I,J), token(J,K,T) ==> w(I,K,T)), (a(I,J) ==> w(I,J,none))]).
means((a:(_,J), optional(b), c:(K,_) ::> w(J-K)),
      [(a(I,J), b(J,K), c(K,L) ==> w(I,L,J-K)), (a(I,J), c(J,L) ==> w(I,L,J-J))]).
means((n @@ a, optional(b#Id) ::> x gpragma passive(Id)),
      [(n1 @ a(I,J), b(J,K)#passive ==> x(I,K)), (n2 @ a(I,J) ==> x(I,J))]).
% Names and labels
means((n @ a#Id, b ::> x pragma passive(Id)), [(n @ a(I,J)#passive, b(J,K) ==> x(I,K))]).
means((a:(I,_)#passive, {k#passive}, b ::> w(I)),
      [(a(I,J)#passive, k#passive, b(J,K) ==> w(I,K,I))]).
means(([p,q]#Id, a ::> x gpragma passive(Id)),
      [(token(I,J,p)#passive, token(J,K,q)#passive, a(K,L) ==> x(I,L))]).
% Assumptions
means((a ::> -h(V), *g, =+ f, w(V)), [(a(I,J) ==> -(h(V),I), *(g,I), =+(f), w(I,J,V))]).

left_to_right((a, ..., b ::> x), [(a(I,J)#passive, b(K,L) ==> J =< K | x(I,L))]).
left_to_right(([p,q], a ::> x),
              [(token(I,J,p)#passive, token(J,K,q)#passive, a(K,L) ==> x(I,L))]).
left_to_right(({k}, a -\ b /- c, y ::> x),
              [(k#passive, a(_,I)#passive, b(I,J), c(J,K)#passive, y(K,_) ==> x(I,J))]).
left_to_right((a, b $$ c ::> x), [(a(I,J)#passive, b(J,K), c(I,K) ==> x(I,K))]).

:- begin_tests(translator).

test(meaning, [forall(means(Rule, Expected)), true(same_rules(Found, Expected))]) :-
    translation([], Rule, Found).

test(lr_optimize, [forall(left_to_right(Rule, Expected)), true(same_rules(Found, Expected))]) :-
    translation([chrg_option(lr_optimize, on)], Rule, Found).

test(similar_name, [ forall(member(Misspelt-Meant, [nuon-noun, nouns-noun, 'Verb'-verb, vrb-verb])),
                     true(Similar == Meant)
                   ]) :-
    similar_name(Misspelt, [noun, verb, np], Similar).

test(no_similar_name, [fail]) :-
    similar_name(adjective, [noun, verb, np], _).

:- end_tests(translator).

:- module(numeral_values,
          [ numeral_value/2,            % +Chars, -Value
            digits_value/2,             % +Chars, -Value
            digit_value/2,              % +Char, ?Digit
            power_value/2,              % ?Char, ?Power
            is_arabic/1,                % +Char
            plain_number/2              % +Expression, -Number
          ]).
:- encoding(utf8).
:- use_module(library(lists)).
:- set_prolog_flag(optimise, true).

/** <module> The values of numerals, for the guards of grammars/phrases/

A numeral is a list of characters in simplified script: Arabic digits, Chinese digits, financial
numerals (壹) and powers of ten (万), with '.' for any decimal point. It is read whole or not at
all. One that could mean two things, such as 一亿两千 or 1万25, has no value.
*/

%!  numeral_value(+Chars, -Value) is semidet.
%
%   Value is the number that Chars spell. Two neighbouring digits, as in 两三百, 十五六 or 三五千,
%   make a range [Low, High].
numeral_value(Chars, Value) :-
    plain_figures(Chars, Figures),
    (   single_value(Figures, Single)
    ->  Value = Single
    ;   append(Front, [First, Second|Back], Figures),
        neighbouring_digits(First, Second),
        \+ memberchk('.', Figures),
        append(Front, [First|Back], LowFigures), single_value(LowFigures, Low),
        append(Front, [Second|Back], HighFigures), single_value(HighFigures, High)
    ->  Value = [Low, High]
    ).

neighbouring_digits(First, Second) :-
    \+ is_arabic(First),
    digit_value(First, Low),
    digit_value(Second, High),
    ( Low > 0, High =:= Low + 1 ; Low-High == 3-5 ),
    !.

% Drops the commas, and spells out 廿 (二十), 卅, 卌 and 万万 (亿).
plain_figures([], []).
plain_figures([Char|Chars], Figures) :-
    (   Char == ','
    ->  plain_figures(Chars, Figures)
    ;   Char == 万, Chars = [万|Rest]
    ->  Figures = [亿|More], plain_figures(Rest, More)
    ;   tens(Char, Digit)
    ->  Figures = [Digit, 十|More], plain_figures(Chars, More)
    ;   Figures = [Char|More], plain_figures(Chars, More)
    ).

tens(廿, 二).
tens(卅, 三).
tens(卌, 四).

% The first digit may be left out at the start of a numeral: 万人, 百万, 千三. 万一 is no number.
single_value(Figures, Value) :-
    (   Figures = [First|Rest],
        power_value(First, Power), Power > 10
    ->  (   Rest = [Next|_]
        ->  ( power_value(Next, Higher) -> Higher > max(Power, 1000) ; Rest = [_], Next \== 一 )
        ;   true
        ),
        exact_value([一|Figures], Exact)
    ;   exact_value(Figures, Exact)
    ),
    plain_number(Exact, Value).

%!  plain_number(+Expression, -Number) is det.
%
%   Number is the value of Expression, as an integer if it is whole and otherwise as a float.
plain_number(Expression, Number) :-
    Exact is rationalize(Expression),
    ( integer(Exact) -> Number = Exact ; Number is float(Exact) ).

%!  exact_value(+Figures, -Value) is semidet.
%
%   Value is a rational, so that 1.2亿 comes out as an integer.
exact_value(Figures, Value) :-
    (   split_at_power(Figures, Left, Power, Right)
    ->  multiplier(Left, Power, Times),
        ( integer(Times) -> true ; Right == [] ),
        remainder(Right, Power, Rest),
        Rest < Power,
        Value is Times * Power + Rest
    ;   append(Left, ['.'|Right], Figures)
    ->  ( Left == [] -> Whole = 0 ; exact_value(Left, Whole) ),
        digits_value(Right, Fraction),
        length(Right, Places),
        Value is Whole + Fraction rdiv 10^Places
    ;   without_zeros(Figures, Digits),
        ( Digits = [_] -> true ; forall(member(Digit, Digits), is_arabic(Digit)) ),
        digits_value(Digits, Value)
    ).

%!  split_at_power(+Figures, -Left, -Power, -Right) is semidet.
%
%   Splits at the highest power of ten: 三万五千 is 三 times 万, and then 五千. With a decimal
%   point, it splits only at 万 and above, or at the last figure: 1.5千, but not 三十二.五.
split_at_power(Figures, Left, Power, Right) :-
    highest_power(Figures, 1, Power),
    append(Left, [Char|Right], Figures),
    power_value(Char, Power),
    !,
    ( Power > 1000 ; Right == [] ; \+ memberchk('.', Figures) ),
    !.

highest_power([], Power, Power).
highest_power([Char|Chars], Before, Power) :-
    ( power_value(Char, Own), Own > Before -> Highest = Own ; Highest = Before ),
    highest_power(Chars, Highest, Power).

% Only 十 needs no digit before it, also after 零. Below 万, a multiplier is less than ten.
multiplier(Left, Power, Times) :-
    (   ( Left == [] ; Left == [零] )
    ->  Power =:= 10, Times = 1
    ;   exact_value(Left, Times),
        Times > 0,
        ( Power > 1000 -> true ; Times < 10 )
    ).

%!  remainder(+Figures, +Power, -Value) is semidet.
%
%   Value is what Figures add after Power. A single digit counts in the next lower power, so the 五
%   of 三万五 is 5000. A much smaller remainder needs its 零, since speakers also leave out the 万
%   of 一亿两千万.
remainder([], _, 0) :- !.
remainder([Zero|Figures], _, Value) :-
    digit_value(Zero, 0), \+ is_arabic(Zero), \+ Figures = ['.'|_],
    !,
    ( Figures == [] -> Value = 0 ; exact_value(Figures, Value) ).
remainder([Char], Power, Value) :-
    digit_value(Char, Digit),
    !,
    Digit > 0,
    Value is Digit * Power // 10.
remainder(Figures, Power, Value) :-
    exact_value(Figures, Value),
    (   Figures = ['.'|_]
    ->  true
    ;   Power =< 10000, last(Figures, Last), is_arabic(Last), highest_power(Figures, 1, 1)
    ->  Value * 100 >= Power
    ;   Value * 10000 >= Power
    ).

without_zeros([Zero, Char|Chars], Digits) :-
    digit_value(Zero, 0),
    !,
    without_zeros([Char|Chars], Digits).
without_zeros(Digits, Digits).

%!  digits_value(+Chars, -Value) is semidet.
%
%   Chars are all digits, and Value is what they spell one by one: 二〇二四 is 2024.
digits_value([Char|Chars], Value) :-
    digits_value([Char|Chars], 0, Value).

digits_value([], Value, Value).
digits_value([Char|Chars], Before, Value) :-
    digit_value(Char, Digit),
    Next is 10 * Before + Digit,
    digits_value(Chars, Next, Value).

%!  is_arabic(+Char) is semidet.
%
%   Char is one of 0 to 9.
is_arabic(Char) :-
    Char @>= '0',
    Char @=< '9'.

%!  digit_value(+Char, ?Digit) is semidet.
%!  power_value(?Char, ?Power) is nondet.
%
%   Char is a digit, or stands for a power of ten. 参 is what 參, a common form of 叁, folds to.
term_expansion(table(Name, Rows), Facts) :-
    findall(Fact,
            ( member(Value-Text, Rows),
              sub_atom(Text, _, 1, _, Char),
              Fact =.. [Name, Char, Value]
            ),
            Facts).

table(digit_value, [0-'0〇○零', 1-'1一壹幺', 2-'2二两贰俩', 3-'3三叁叄参仨', 4-'4四肆', 5-'5五伍',
                    6-'6六陆', 7-'7七柒', 8-'8八捌', 9-'9九玖']).
table(power_value, [10-十拾, 100-百佰, 1000-千仟, 10_000-万, 100_000_000-亿,
                    1_000_000_000_000-兆]).

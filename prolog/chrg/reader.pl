:- module(chrg_reader,
          [ for_each_term/3             % +Name, +Text, :Action
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(invisible).

/** <module> Reading the terms of a source, with their origins

Terms are read with the operators and flags of the scratch module (state.pl), so a directive can
change how the rest is read. After a syntax error, this module works out where the faulty term
starts and ends, so that the report can quote it and reading can go on.
*/

:- meta_predicate for_each_term(+, +, 1).

% How many characters of an unreadable term are searched for its end. The limit is arbitrary.
longest_search_for_end(5000).

%!  for_each_term(+Name, +Text, :Action) is det.
%
%   Register Text as the source Name, and call Action on each of its terms, which is the current
%   term (diagnostics.pl) meanwhile. A syntax error is noted, and reading goes on after that term.

for_each_term(Name, Written, Action) :-
    without_invisible(Written, Text),
    aggregate_all(count, recall(source(_, _)), Source),
    remember(source(Source, Name)),
    remember(source_text(Source, Text)),
    setup_call_cleanup(open_string(Text, Stream),
                       read_terms(Stream, Source, Text, Action),
                       close(Stream)).

read_terms(Stream, Source, Text, Action) :-
    scratch_module(Module),
    repeat,
    stream_property(Stream, position(Before)),
    catch(read_term(Stream, Term,
                    [module(Module), variable_names(Names), term_position(Position)]),
          error(Error, Context),
          true),
    (   nonvar(Error)
    ->  note_syntax_error(Stream, Before, Source, Text, Error, Context),
        at_end_of_stream(Stream)
    ;   Term == end_of_file
    ->  true
    ;   stream_position_data(line_count, Position, Line),
        stream_position_data(char_count, Position, From),
        character_count(Stream, To),
        set_current_term(at(Source, Line, From, To), Names),
        once(call(Action, Term)),
        fail
    ),
    !.

% Note the error in the term that was read from the stream position Before, and leave Stream at
% the end of that term.
note_syntax_error(Stream, Before, Source, Text, Error, Context) :-
    stream_position_data(char_count, Before, Start),
    stream_position_data(line_count, Before, LineBefore),
    character_count(Stream, End),
    skip_layout(Text, Start, End, From, LineBefore, FirstLine),
    (   intended_end(Text, From, End, To)
    ->  set_stream_position(Stream, Before),
        Length is To - Start,
        read_string(Stream, Length, _)
    ;   To = End
    ),
    line_count(Stream, LastLine),
    (   Context = stream(_, Line, _, _),
        between(FirstLine, LastLine, Line)
    ->  true
    ;   Line = FirstLine
    ),
    set_current_term(at(Source, Line, From, To), []),
    problem(unreadable(Error)).

%!  intended_end(+Text, +From, +End, -To) is semidet.
%
%   The unreadable text between the offsets From and End was meant to stop earlier, at To, where
%   a line ends in a full stop. Prolog reads on past a full stop that is full-width, fused with
%   the symbol before it, or inside an unclosed quote. Stopping there lets the rules that follow
%   be read and checked.

intended_end(Text, From, End, To) :-
    longest_search_for_end(Longest),
    Length is min(End - From, Longest),
    sub_string(Text, From, Length, _, Part),
    \+ sub_string(Part, _, _, _, "/*"),
    split_string(Part, "\n", "", Lines),
    append(Earlier, [Line, _|_], Lines),
    split_string(Line, "%", " \t", [Code|_]),
    sub_atom(Code, _, 1, 0, Last),
    memberchk(Last, ['.', '\u3002', '\uFF0E']),
    \+ sub_string(Code, _, _, 0, "..."),
    !,
    atomic_list_concat([Line|Earlier], '\n', Intended),
    atom_length(Intended, Size),
    To is From + Size.

%!  skip_layout(+Text, +Before, +To, -From, +LineBefore, -Line) is det.
%
%   From and Line are the offset and the line at which a term starts, after any white space and
%   comments from the offset Before on.

skip_layout(Text, Before, To, From, LineBefore, Line) :-
    Length is To - Before,
    sub_string(Text, Before, Length, _, Part),
    string_codes(Part, Codes),
    layout(LineBefore, Line, Codes, Rest),
    length(Rest, Left),
    From is To - Left.

layout(Line0, Line) -->
    (   "\n"
    ->  { Line1 is Line0 + 1 },
        layout(Line1, Line)
    ;   [Code], { code_type(Code, space) }
    ->  layout(Line0, Line)
    ;   "%", comment(`\n`, Line0, Line1)
    ->  { Line2 is Line1 + 1 },
        layout(Line2, Line)
    ;   "/*", comment(`*/`, Line0, Line1)
    ->  layout(Line1, Line)
    ;   { Line = Line0 }
    ).

comment(End, Line0, Line) -->
    (   End
    ->  { Line = Line0 }
    ;   [Code],
        { Code == 0'\n -> Line1 is Line0 + 1 ; Line1 = Line0 },
        comment(End, Line1, Line)
    ).

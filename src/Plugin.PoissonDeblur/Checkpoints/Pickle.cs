using System.Buffers.Binary;
using System.Text;

namespace Faint.PoissonDeblur.Checkpoints;

/// <summary>
/// Reads a binary pickle as inert data. A pickle is a program that can name any function, so a library that builds real objects
/// would have to be told what to refuse; here no name is ever resolved.
/// </summary>
internal sealed class Pickle(byte[] bytes)
{
    private readonly List<object?> stack = [];
    private readonly Stack<int> marks = [];
    private readonly Dictionary<long, object?> memo = [];
    private int position;

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public static object? Read(byte[] bytes)
    {
        var pickle = new Pickle(bytes);
        try
        {
            for (long code; (code = pickle.Unsigned(1)) != '.';)
                pickle.Step((char)code);
            return pickle.Pop();
        }
        catch (Exception fault) when (fault is ArgumentException or InvalidOperationException or KeyNotFoundException or OverflowException)
        {
            throw new InvalidDataException($"its pickle is damaged at byte {pickle.position}", fault);
        }
    }

    private void Step(char code)
    {
        switch (code)
        {
            case '\x80': Take(1); break;
            case '\x95': Take(8); break;
            case '(': marks.Push(stack.Count); break;
            case '0' or 'b': Pop(); break;
            case '1': PopToMark(); break;
            case 'q': memo[Unsigned(1)] = stack[^1]; break;
            case 'r': memo[Unsigned(4)] = stack[^1]; break;
            case '\x94': memo[memo.Count] = stack[^1]; break;
            case 'a': Fill(Pop(1)); break;
            case 's': Fill(Pop(2)); break;
            case 'e' or 'u' or '\x90': Fill(PopToMark()); break;
            default: stack.Add(Value(code)); break;
        }
    }

    private object? Value(char code) => code switch
    {
        'N' => null,
        '\x88' or '\x89' => code == '\x88',
        'K' => Unsigned(1),
        'M' => Unsigned(2),
        'J' => (long)BinaryPrimitives.ReadInt32LittleEndian(Take(4)),
        '\x8a' => long.CreateSaturating(new System.Numerics.BigInteger(Take(Unsigned(1)))),
        'G' => BinaryPrimitives.ReadDoubleBigEndian(Take(8)),
        '\x8c' or 'U' or 'C' => Encoding.UTF8.GetString(Take(Unsigned(1))),
        'X' or 'T' or 'B' => Encoding.UTF8.GetString(Take(Unsigned(4))),
        ')' => Pop(0),
        '\x85' or '\x86' or '\x87' => Pop(code - '\x84'),
        't' or '\x91' => PopToMark(),
        ']' or '}' or '\x8f' => new Call(),
        'h' => memo[Unsigned(1)],
        'j' => memo[Unsigned(4)],
        '2' => stack[^1],
        'c' => new Global(Line(), Line()),
        '\x93' => Pop(2) is [string module, string name] ? new Global(module, name) : null,
        'R' or '\x81' => Pop(2) is [var function, var arguments] ? new Call(function, arguments) : null,
        'Q' => new Persistent(Pop()),
        _ => throw new InvalidDataException($"its pickle has the unknown instruction {(int)code} at byte {position}"),
    };

    private void Fill(object?[] items) => (stack[^1] as Call)?.Items.AddRange(items);

    private object? Pop() => Pop(1)[0];

    private object?[] Pop(int count)
    {
        object?[] items = [.. stack.GetRange(stack.Count - count, count)];
        stack.RemoveRange(stack.Count - count, count);
        return items;
    }

    private object?[] PopToMark() => Pop(stack.Count - marks.Pop());

    private ReadOnlySpan<byte> Take(long count)
    {
        ReadOnlySpan<byte> taken = bytes.AsSpan(position, checked((int)count));
        position += taken.Length;
        return taken;
    }

    private long Unsigned(int size) => (long)new System.Numerics.BigInteger(Take(size), isUnsigned: true);

    private string Line() => Encoding.UTF8.GetString(Take(bytes.AsSpan(position).IndexOf((byte)'\n') + 1)).TrimEnd('\n');
}

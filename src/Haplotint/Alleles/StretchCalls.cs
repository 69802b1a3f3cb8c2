using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Haplotint.Fragments;

namespace Haplotint.Alleles;

/// <summary>One alignment record's part of a fragment.</summary>
/// <param name="Molecule">The molecule it comes from.</param>
/// <param name="Start">Where the record starts on the reference.</param>
/// <param name="End">Where it ends.</param>
/// <param name="FirstCall">Where its calls start among those of the stretch.</param>
/// <param name="NameAt">Where its name starts among those of the stretch.</param>
internal readonly record struct RecordCalls(Molecule Molecule, int Start, int End, int FirstCall, int NameAt);

/// <summary>The calls of all records in one stretch. A call of weight 0 is none.</summary>
internal sealed class StretchCalls
{
    private readonly List<RecordCalls> records = [];
    private readonly List<byte> names = [];
    private Call[] calls = [];

    public IReadOnlyList<RecordCalls> Records => records;

    public int CallCount { get; private set; }

    public ref Call this[int index] => ref calls[index];

    public ReadOnlySpan<Call> CallsOf(int record) => calls.AsSpan(
        records[record].FirstCall..(record + 1 < records.Count ? records[record + 1].FirstCall : CallCount));

    public void BeginRecord(Molecule molecule, int start, int end, ReadOnlySpan<byte> name = default)
    {
        records.Add(new(molecule, start, end, CallCount, names.Count));
        names.AddRange(name);
        names.Add(0);
    }

    public string NameOf(RecordCalls record)
    {
        var rest = CollectionsMarshal.AsSpan(names)[record.NameAt..];
        return Encoding.UTF8.GetString(rest[..rest.IndexOf((byte)0)]);
    }

    /// <summary>Adds a call to the latest record, and returns its index.</summary>
    public int Add(Call call)
    {
        if (CallCount == calls.Length)
        {
            var full = calls;
            full.CopyTo(calls = ArrayPool<Call>.Shared.Rent(checked(CallCount + 1 + CallCount / 2)), 0);
            ArrayPool<Call>.Shared.Return(full);
        }

        calls[CallCount] = call;
        return CallCount++;
    }

    /// <summary>Empties this, so that another stretch can use its memory.</summary>
    public void Release()
    {
        ArrayPool<Call>.Shared.Return(calls);
        (calls, CallCount) = ([], 0);
        records.Clear();
    }
}

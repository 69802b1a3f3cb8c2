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
    private readonly List<Call> calls = [];
    private readonly List<byte> names = [];

    public IReadOnlyList<RecordCalls> Records => records;

    public int CallCount => calls.Count;

    public ref Call this[int index] => ref CollectionsMarshal.AsSpan(calls)[index];

    public ReadOnlySpan<Call> CallsOf(int record) => CollectionsMarshal.AsSpan(calls)[
        records[record].FirstCall..(record + 1 < records.Count ? records[record + 1].FirstCall : calls.Count)];

    public void BeginRecord(Molecule molecule, int start, int end, ReadOnlySpan<byte> name = default)
    {
        records.Add(new(molecule, start, end, calls.Count, names.Count));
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
        calls.Add(call);
        return calls.Count - 1;
    }
}

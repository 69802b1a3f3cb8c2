using System.Text.Json;

namespace Haplotint.Reports;

/// <summary>Writes named arrays and objects in one call.</summary>
internal static class JsonWriting
{
    /// <summary>Writes a whole file: one object, indented, whose properties the action writes.</summary>
    public static void Document(Stream stream, Action<Utf8JsonWriter> write)
    {
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    public static void Values<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
            write(item);
        json.WriteEndArray();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write) =>
        json.Values(name, items, item =>
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        });

    public static void Object(this Utf8JsonWriter json, string name, Action write)
    {
        json.WriteStartObject(name);
        write();
        json.WriteEndObject();
    }

    public static void Numbers(this Utf8JsonWriter json, string name, IEnumerable<int> numbers) =>
        json.Values(name, numbers, json.WriteNumberValue);

    public static void Strings(this Utf8JsonWriter json, string name, IEnumerable<string> strings) =>
        json.Values(name, strings, json.WriteStringValue);

    /// <summary>Writes an array without a name, as an item of another.</summary>
    public static void Row(this Utf8JsonWriter json, params ReadOnlySpan<long> numbers)
    {
        json.WriteStartArray();
        foreach (long number in numbers)
            json.WriteNumberValue(number);
        json.WriteEndArray();
    }
}

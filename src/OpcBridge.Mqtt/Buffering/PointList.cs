using System.Globalization;
using System.Text;
using Microsoft.Extensions.Logging;
using OpcBridge.Core.Files;
using OpcBridge.Mqtt.Logging;

namespace OpcBridge.Mqtt.Buffering;

/// <summary>The unit of a point's values, and the serial of the first change that has it.</summary>
internal readonly record struct UnitInUse(string? Name, long Since);

/// <summary>
/// The file that tells the next start which points were published. Version 1 has a header, and for each point a line of
/// its unit's serial, its unit and its path, separated by tabs.
/// </summary>
internal sealed class PointList(string path, ILogger logger)
{
    private const string Header = "OpcBridge MQTT points 1";

    public Dictionary<string, UnitInUse> Read()
    {
        Dictionary<string, UnitInUse> points = [];
        foreach (var line in ReadLines())
        {
            if (line.Split('\t', 3) is [var serial, var unit, var point]
                && long.TryParse(serial, CultureInfo.InvariantCulture, out var since))
            {
                points[point] = new(unit is "" ? null : unit, since);
            }
        }

        return points;
    }

    public void Write(IEnumerable<(string Path, UnitInUse Unit)> points)
    {
        var lines = points.Select(point =>
            string.Create(CultureInfo.InvariantCulture, $"{point.Unit.Since}\t{point.Unit.Name}\t{point.Path}"));
        try
        {
            AtomicFile.Write(path, Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend(Header))));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            logger.BufferFailed(
                $"{path} cannot be written, so a point that is removed later may stay retained. {e.Message}");
        }
    }

    private string[] ReadLines()
    {
        try
        {
            return File.Exists(path) && File.ReadAllLines(path) is [Header, .. var lines] ? lines : [];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            logger.BufferFailed($"{path} cannot be read, so a point that was removed may stay retained. {e.Message}");
            return [];
        }
    }
}

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/logger.h>

#include <memory>
#include <set>

namespace gr::ifc {

//! A reporter that, with all its copies, logs each topic once.
inline kernel::reporter log_once(const gr::logger_ptr& logger)
{
    return [logger, said = std::make_shared<std::set<std::string>>()](
               kernel::severity level,
               const std::string& topic,
               const std::string& message) {
        if (said->insert(topic).second) {
            level == kernel::severity::error ? logger->error("{}", message)
                                             : logger->warn("{}", message);
        }
    };
}

} // namespace gr::ifc
